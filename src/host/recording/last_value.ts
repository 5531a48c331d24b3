// Steps that are saved in the middle of a file must not change what the tests below see in `_`.
import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { DIRECTIVES, withoutGlobalThis } from "../../shared/code/directive_names.ts";
import type { Anchor } from "../run/log.ts";

/** Matches code that may read `_`. */
export const READS_LAST = /(?<![\w$.])(_|_eql|_yaml_eql)(?![\w$])|\._(yaml_)?eql\b/;

function setsLast({ kind, callee = "" }: StatementInfo): boolean {
  return kind === "value" && !DIRECTIVES.has(withoutGlobalThis(callee)) &&
    !callee.startsWith("console.");
}

/** Whether the code below a place reads the `_` that was made above it. */
function isLastNeeded({ source, offset, side }: Anchor): boolean {
  if (!source || side === "end") return false;
  const { text, compiled: { statements } } = source;
  const next = source.indexAt(offset) + Number(side === "after");
  const ownsName = ({ declares, binds }: StatementInfo): boolean =>
    [...declares ?? [], ...binds ?? []].includes("_");
  if (!statements.slice(0, next).some(setsLast) || statements.some(ownsName)) return false;
  const reads = ({ start, end }: StatementInfo): boolean => READS_LAST.test(text.slice(start, end));
  const first = statements.slice(next).find((each) => reads(each) || setsLast(each));
  return first !== undefined && reads(first);
}

/** The step that gives `_` back to the file, after steps that were saved in the middle of it. */
export const RESTORE_LAST = "__[0];";

/** The steps, between two that put `_` aside and back if the file needs that. */
export function keepingLast(steps: string[], anchor: Anchor): string[] {
  if (steps.length === 0 || !isLastNeeded(anchor)) return steps;
  return ["__[0] = _;", ...steps, RESTORE_LAST];
}
