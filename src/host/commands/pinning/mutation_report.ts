import { commonPrefixLength, countOf, escapeControls } from "../../../shared/base/text.ts";
import { poll } from "../../../shared/deno/timers.ts";
import type { Mutant } from "../../compiler/instrument/mutants.ts";
import type { Invocation } from "../../run/invocation.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import type { Mutation, Verdict } from "./mutation.ts";

const MAX_CODE = 60;
const PROGRESS_MS = { terminal: 500, log: 10_000 };

/** Code on one line. Of a long one, the part from shortly before `from`. */
function brief(code: string, from = 0): string {
  const start = code.length > MAX_CODE ? Math.max(0, from - MAX_CODE / 3) : 0;
  const rest = code.length > start + MAX_CODE ? "…" : "";
  return escapeControls(`${start > 0 ? "…" : ""}${code.slice(start, start + MAX_CODE)}${rest}`);
}

function changeText(mutant: Mutant): string {
  const [before, after] = [mutant.original, mutant.replacement].map((code) =>
    code.replace(/\s+/g, " ")
  );
  if (!after) return `removed: ${brief(before)}`;
  const same = commonPrefixLength(after, before);
  return `${brief(before, same)}  →  ${brief(after, same)}`;
}

/** Such as `3, 7-9`. */
function lineRanges(mutants: Mutant[]): string {
  const lines = new Set(mutants.map(({ line }) => line));
  return [...lines].filter((line) => !lines.has(line - 1)).map((first) => {
    let last = first;
    while (lines.has(last + 1)) last++;
    return last > first ? `${first}-${last}` : first;
  }).join(", ");
}

/** Runs the mutants, and shows how far that has come while it takes long. */
export async function runWithProgress(mutation: Mutation, { printer }: Invocation): Promise<void> {
  const isLive = Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb";
  using _timer = poll(() => {
    const survived = [...mutation.verdicts.values()].filter((each) => each === "survived").length;
    const text =
      `${mutation.verdicts.size}/${mutation.mutants.length} mutants, ${survived} survived`;
    if (isLive) printer.write(`\r${text}`);
    else printer.line(`[${text}]`, "stderr");
    printer.flush();
  }, isLive ? PROGRESS_MS.terminal : PROGRESS_MS.log);
  await mutation.runMutants();
  if (!isLive) return;
  printer.write("\r\x1b[K");
  printer.assumeLineStart(true);
}

/** Prints the verdicts. Returns whether the tests caught every mutant. */
export function reportMutation(mutation: Mutation, invocation: Invocation): boolean {
  const { verdicts, mutants, warnings } = mutation, { printer, theme } = invocation;
  const having = (verdict: Verdict): Mutant[] =>
    mutants.filter((each) => verdicts.get(each) === verdict)
      .sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line);
  const list = (heading: string, some: Mutant[]): void => {
    if (some.length > 0) printer.line(`\n${theme.paint("heading", heading)}`);
    for (const mutant of some) {
      const place = lineText({ file: mutant.path, line: mutant.line, column: 1 });
      printer.line(`  ${theme.paint("muted", place)}  ${changeText(mutant)}`);
    }
  };
  const [caught, survived, unreached] = [having("caught"), having("survived"), having("unreached")];
  const isPerfect = caught.length === mutants.length;
  const untried = mutants.length - verdicts.size;
  for (const text of warnings) invocation.print(escapeControls(text, "\n"), "warning");
  const score = `Caught ${caught.length} of ${countOf(verdicts.size, "mutant")}.`;
  const cut = untried > 0 ? ` Interrupted, with ${untried} left to try.` : "";
  invocation.print(score + cut, isPerfect ? "ok" : "warning");
  list(`${survived.length} survived: the tests pass with each of these changes.`, survived);
  list("Not judged, since the mutant was denied a permission:", having("refused"));
  const heading = theme.paint("heading", `${unreached.length} in code that no test reaches:`);
  if (unreached.length > 0) printer.line(`\n${heading}`);
  for (const [path, some] of Map.groupBy(unreached, ({ path }) => path)) {
    printer.line(`  ${shownPath(path)}:${lineRanges(some)}`);
  }
  return isPerfect;
}
