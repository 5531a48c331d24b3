// A module is compiled once with all of its mutants in it, each behind a probe that turns it on.
import { Lines } from "../../../shared/base/lines.ts";
import { PROBES } from "../../../shared/protocol/probes.ts";
import { mutationsOf, REMOVED } from "./mutations.ts";
import { isLoopBody, runningNodes, wrap, type Wrapping } from "./wrapping.ts";

/** One small change to a module. */
export interface Mutant {
  id: number;
  path: string;
  line: number;
  original: string;
  /** Empty if the code is removed. A short piece is shown with the rest of its line, in both. */
  replacement: string;
}

const SHORT = 6;
const EXCUSE = /(\/\/|\/\*) *mutate-ignore\b/;

/** The comment excuses its own line; or the next, if it stands alone. */
function isExcused(lines: Lines, line: number): boolean {
  const above = line > 1 ? lines.text(line - 1).trimStart() : "";
  return EXCUSE.test(lines.text(line)) || above.search(EXCUSE) === 0;
}

/** Finds a module's mutants, numbered from `firstId`, and the source that holds them all. */
export function withMutants(
  path: string,
  source: string,
  firstId: number,
): { mutants: Mutant[]; source: string } {
  const lines = new Lines(source), mutants: Mutant[] = [], wrappings: Wrapping[] = [];
  for (const placed of runningNodes(path, source)) {
    const { node, parent } = placed;
    if (isLoopBody(placed)) wrappings.push({ node, before: `{${PROBES}.loop();`, after: "}" });
    const changes = mutationsOf(placed, source);
    const line = changes.length > 0 && lines.position(node.start).line;
    if (!line || isExcused(lines, line)) continue;
    const isCase = parent.type === "SwitchCase" && node === parent.test;
    const original = `${isCase ? "case " : ""}${source.slice(node.start, node.end)}`;
    const { column } = lines.position(node.start), text = lines.text(line);
    const [head, tail] = original.length < SHORT && !isCase && !original.includes("\n")
      ? [text.slice(0, column - 1).trimStart(), text.slice(column - 1 + original.length).trimEnd()]
      : ["", ""];
    const probes = changes.map((replacement) => {
      const id = firstId + mutants.length;
      const shown = replacement && head + replacement + tail;
      mutants.push({ id, path, line, original: head + original + tail, replacement: shown });
      // No `case` matches NaN.
      return [`${PROBES}.isOn(${id})`, replacement === REMOVED ? "NaN" : replacement];
    });
    if (node.type.endsWith("Statement")) {
      wrappings.push({ node, before: `if(${probes[0][0]});else{`, after: "}" });
    } else {
      // It starts with a name, since a bracket would continue a line that has no semicolon.
      const choices = probes.map(([isOn, text]) => `${isOn}?(${text}):`).join("");
      wrappings.push({ node, before: ` ${PROBES}.pass(${choices}(`, after: "))" });
    }
  }
  return { mutants, source: wrap(source, wrappings) };
}
