// Lays out steps as a person would write them. What is saved already keeps its order and spacing,
// so a later save only adds lines, and never touches those that the user may have edited since.
import { type AstNode, findNodes, patternNames } from "../compiler/syntax/ast.ts";
import { splitStatements } from "../compiler/syntax/split.ts";
import type { Step } from "../run/log.ts";
import { READS_LAST } from "./last_value.ts";

/** The first line of a new file that has tests. */
export const FILE_HEADING =
  "// Run with irt. Each check tests the value of the statement above it.";

/** Whether a step's text is an import, with or without comments above it. */
export function isImport(text: string): boolean {
  return /^import[\s{*"']/m.test(text);
}

/** Whether a step defines a function that reads `_`, which any later call may then do. */
function readsLastLater({ text }: Step): boolean {
  if (!/=>|function|class|\)\s*\{/.test(text) || !READS_LAST.test(text)) return false;
  const isLast = ({ type, name }: AstNode): boolean => type === "Identifier" && name === "_";
  const ownsLast = ({ params }: AstNode): boolean => params?.flatMap(patternNames).includes("_");
  return [...splitStatements(text)].flatMap((top) => findNodes(top, ({ params }) => params))
    .some((fn) => findNodes(fn, isLast).length > 0 && findNodes(fn, ownsLast).length === 0);
}

/** The looks that have never been saved, and whose value no later step reads. */
export function unusedLooks(steps: readonly Step[]): Set<Step> {
  const unused = new Set<Step>();
  if (steps.some(readsLastLater)) return unused;
  let isLastRead = false;
  for (const step of steps.toReversed()) {
    if (step.isLook && !step.saved && !isLastRead) unused.add(step);
    else {
      const reads: boolean = step.kind === "test" ||
        (step.kind !== "comment" && READS_LAST.test(step.text));
      isLastRead = reads || (isLastRead && !step.setsLast);
    }
  }
  return unused;
}

/** Moves each description above the statement that its check tests. */
function withDescriptionsFirst(steps: readonly Step[]): Step[] {
  const ordered: Step[] = [];
  for (const step of steps) {
    const at = step.isCheckOnly
      ? ordered.findLastIndex(({ setsLast, kind }) => setsLast || kind === "test")
      : -1;
    if (ordered[at]?.kind === "code") {
      const rest = ordered.splice(at);
      ordered.push(...rest.filter(({ kind }) => kind === "description"));
      ordered.push(...rest.filter(({ kind }) => kind !== "description"));
    }
    ordered.push(step);
  }
  return ordered;
}

/** Whether a step starts a new paragraph. `previous` is missing at the top of a block. */
function startsParagraph(previous: Step | undefined, step: Step, next: Step | undefined): boolean {
  const isDescription = step.kind === "description";
  if ((isDescription ? next : step)?.isCheckOnly) return false;
  if (!previous || previous.kind === "test") return true;
  if (previous.kind === "description") return false;
  return isDescription || (isImport(previous.text) && !isImport(step.text));
}

/** The steps of a block in the order of the file, and the layout of each that is not saved yet. */
export function layOut(
  steps: readonly Step[],
  omitted: ReadonlySet<Step>,
): { ordered: Step[]; layouts: Map<Step, Step["layout"]> } {
  const fixed = steps.findLastIndex(({ saved }) => saved) + 1;
  const ordered = [...steps.slice(0, fixed), ...withDescriptionsFirst(steps.slice(fixed))];
  const written = ordered.filter((step) => !omitted.has(step) && step.kind !== "blank");
  const layouts = new Map<Step, Step["layout"]>(
    ordered.map((step) => [step, omitted.has(step) ? "omitted" : undefined]),
  );
  let previous: Step | undefined, firstComment: Step | undefined;
  for (const [at, step] of written.entries()) {
    const isComment = step.kind === "comment";
    // A comment belongs to the step below it, so the gap goes above both.
    if (isComment) firstComment ??= step;
    if (isComment && at + 1 < written.length) continue;
    if (startsParagraph(previous, step, written[at + 1])) {
      layouts.set(firstComment ?? step, "gapAbove");
    }
    [previous, firstComment] = [step, undefined];
  }
  for (const step of steps) if (step.saved) layouts.delete(step);
  return { ordered, layouts };
}
