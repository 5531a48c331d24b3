// What a breakpoint and a watch are, and at which places each one is checked.
import { findNodes, patternNames } from "../../compiler/syntax/ast.ts";
import type { FunctionInfo } from "../../compiler/syntax/functions.ts";
import type { V8Location } from "./connection.ts";
import type { Script } from "./script.ts";

/** A breakpoint, a watch or a catch. `text` is what the user typed. */
export type Point =
  & { id: number; text: string; hits: number }
  & (
    | { kind: "line"; file: string; line: number }
    | { kind: "function"; name: string }
    /** With an `owner`, it uses that function's locals. */
    | { kind: "watch"; script: Script; owner?: FunctionInfo; names: string[] }
    | { kind: "catch"; className?: string }
  );

/** Whether a script is the file that the user named, by its whole path or by the end of that. */
export function isFileNamed({ file }: Script, name: string): boolean {
  return file === name || file.replaceAll("\\", "/").endsWith(`/${name.replaceAll("\\", "/")}`);
}

/** Whether a function has this name. A method has it with or without its class. */
export function isFunctionNamed({ name, kind }: FunctionInfo, wanted: string): boolean {
  return kind === "user" &&
    (name === wanted || name === `new ${wanted}` || name.endsWith(`.${wanted}`));
}

/** The first place on the first line from `line` on that has code, and of each function named there. */
function placesOfLine(script: Script, stops: V8Location[], line: number): V8Location[] {
  const later = stops.map((at) => ({ at, line: script.locate(at)!.line })).filter((stop) =>
    stop.line >= line
  );
  const first = later.reduce((least, stop) => Math.min(least, stop.line), Infinity);
  const onLine = later.filter((stop) => stop.line === first).map(({ at }) => at);
  return [...Map.groupBy(onLine, (at) => script.functionAt(at))]
    .filter(([owner], index) => index === 0 || owner?.name || owner?.kind !== "user")
    .map(([, [at]]) => at);
}

/** The first place in a function's body. A parameter's default does not always run. */
function entryOf(script: Script, stops: V8Location[], owner: FunctionInfo): V8Location[] {
  const entry = stops.find((at) =>
    script.offsetOf(at) >= owner.node.body.start && script.functionAt(at) === owner
  );
  return entry ? [entry] : [];
}

/** Where the event loop can enter a script: at each function's start, and in code that awaits. */
export function resumptionsOf(script: Script, stops: V8Location[]): V8Location[] {
  return [...Map.groupBy(stops, (at) => script.functionAt(at))].flatMap(([owner, own]) => {
    const mayWait = !owner || owner.node.async || owner.node.generator;
    return mayWait ? own : owner.kind === "user" ? entryOf(script, own, owner) : [];
  });
}

function bindsAny({ node }: FunctionInfo, names: string[]): boolean {
  const declared = findNodes(node.body, ({ type }) => type === "VariableDeclarator").map(({ id }) =>
    id
  );
  return [...node.params, ...declared].flatMap(patternNames).some((name) => names.includes(name));
}

function placesOfWatch(
  script: Script,
  stops: V8Location[],
  watch: Point & { kind: "watch" },
): V8Location[] {
  const { owner, names } = watch;
  const sharesNames = script === watch.script || (!owner && script.unit && watch.script.unit);
  if (!sharesNames) return [];
  const { start = 0, end = Infinity } = owner?.node ?? {};
  // A function with its own variable of a watched name would seem to change the value.
  const others = script.functions.filter((each) =>
    each.kind === "user" && each.node.start > start && bindsAny(each, names)
  );
  return stops.filter((at) => {
    const offset = script.offsetOf(at);
    const isIn = (node: { start: number; end: number }): boolean =>
      node.start < offset && (offset < node.end || (offset === node.end && at.type === "return"));
    return (!owner || isIn({ start, end })) && !others.some(({ node }) => isIn(node));
  });
}

/** Whether a point can have places in a script. This spares listing the places of the others. */
export function mayApplyTo(point: Point, script: Script): boolean {
  if (point.kind === "line") return isFileNamed(script, point.file);
  if (point.kind === "function") {
    return script.functions.some((each) => isFunctionNamed(each, point.name));
  }
  return point.kind === "watch" && (script === point.script || script.unit !== undefined);
}

/** The places, among a script's stops, at which a point is checked. */
export function placesOf(point: Point, script: Script, stops: V8Location[]): V8Location[] {
  switch (point.kind) {
    case "line":
      return placesOfLine(script, stops, point.line);
    case "function":
      return script.functions.filter((each) => isFunctionNamed(each, point.name))
        .flatMap((owner) => entryOf(script, stops, owner));
    case "watch":
      return placesOfWatch(script, stops, point);
    case "catch":
      return [];
  }
}
