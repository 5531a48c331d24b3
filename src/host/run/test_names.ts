// Finds the statement that a check tests, which names the test where no `desc` does.
import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import {
  AWAITED_DIRECTIVES,
  DIRECTIVES,
  TEST_DIRECTIVES,
  withoutGlobalThis,
} from "../../shared/code/directive_names.ts";
import { type AstNode, findNodes } from "../compiler/syntax/ast.ts";
import { testCallsIn } from "../compiler/syntax/saved_value.ts";
import { readStatement } from "../compiler/syntax/split.ts";
import { givesValue } from "../compiler/tested_statements.ts";
import type { Source } from "./sources.ts";

/** Where a check begins. For one in a helper module, that is the statement that calls it. */
export interface TestPlace {
  source: Source;
  offset: number;
}

interface Span {
  start: number;
  end: number;
}

/** What the text of a source says about one check. */
export interface CheckInfo {
  /** Missing if it is in another source. */
  tested?: Span;
  /** Whether it stands in a loop or a function, and so may run several times. */
  mayRepeat?: boolean;
}

const directiveOf = ({ callee }: StatementInfo): string => withoutGlobalThis(callee);

/** The top-level statement whose value or error the one at an index is given. */
function statementAbove(
  { text, compiled: { statements } }: Source,
  index: number,
): Span | undefined {
  const wantsError = directiveOf(statements[index]) === "_throws";
  for (let at = index - 1; at >= 0; at--) {
    const info = statements[at], name = directiveOf(info);
    if (DIRECTIVES.has(name) && (name === "irt" || !AWAITED_DIRECTIVES.has(name))) continue;
    // `__[n] = _` only keeps the value for later.
    if (text.startsWith("__[", info.start) && text.endsWith("] = _;", info.end)) continue;
    if (wantsError || (info.kind === "value" && !name.startsWith("console."))) return info;
    if (info.kind === "other" && info.tests) return info;
  }
}

function innerCheck({ source, offset }: TestPlace, index: number): CheckInfo {
  const top = readStatement(source.text, source.compiled.statements[index].start);
  const around = findNodes(top, ({ start, end }) => start <= offset && offset < end);
  const mayRepeat = around.some(({ type }) => /^(For|While|DoWhile)|Function/.test(type));
  for (const node of around.reverse()) {
    if (node.type.includes("Function")) return { tested: top, mayRepeat };
    const parts = node.type === "SequenceExpression"
      ? node.expressions
      : node.consequent ?? node.body;
    const tested = Array.isArray(parts) &&
      parts.findLast((part: AstNode) =>
        part.end <= offset && testCallsIn(part).size === 0 &&
        (node.type === "SequenceExpression" || part.declarations || givesValue(part))
      );
    if (tested) return { tested, mayRepeat };
  }
  return { tested: statementAbove(source, index), mayRepeat };
}

const innerChecks = new WeakMap<Source, Map<number, CheckInfo>>();

export function checkInfo(place: TestPlace): CheckInfo {
  const { source, offset } = place;
  const index = source.indexAt(offset), info = source.compiled.statements[index];
  if (!info) return {};
  if (!info.tests?.some((test) => test.offset === offset)) {
    return {
      tested: TEST_DIRECTIVES.has(directiveOf(info)) ? statementAbove(source, index) : info,
    };
  }
  const known = innerChecks.getOrInsertComputed(source, () => new Map());
  return known.getOrInsertComputed(offset, () => innerCheck(place, index));
}

/** The offsets of the checks that a line belongs to: their own, their statement's or their desc's. */
export function checksAtLine(source: Source, line: number): number[] {
  const { text, lines, compiled: { statements } } = source;
  const holdsLine = (span: Span | undefined): boolean =>
    span !== undefined && lines.position(span.start).line <= line &&
    line <= lines.position(span.end).line;
  const found: number[] = [];
  let isDescribedHere = false;
  for (const info of statements) {
    const name = directiveOf(info);
    if (name === "desc" || name === "skip") isDescribedHere ||= holdsLine(info);
    const calls = info.tests && [...testCallsIn(readStatement(text, info.start)).values()];
    const checks: Span[] = calls?.map(({ node }) => node) ??
      (TEST_DIRECTIVES.has(name) ? [info] : []);
    const chosen = checks.filter((check, at) =>
      (isDescribedHere && at === 0) || holdsLine(check) ||
      holdsLine(checkInfo({ source, offset: check.start }).tested)
    );
    if (checks.length > 0) isDescribedHere = false;
    // Any other line of a loop means all its checks, and a call may have some in a helper.
    if (chosen.length === 0 && holdsLine(info)) chosen.push(info, ...checks);
    found.push(...chosen.map(({ start }) => start));
  }
  return found;
}
