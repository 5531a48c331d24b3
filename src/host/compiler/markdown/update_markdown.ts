// Carries a change of a Markdown file's code back into the file. Other lines stay byte for byte.
import { diffArrays } from "../saved_forms/diff_package.ts";
import { orUndefined } from "../../../shared/base/errors.ts";
import { indentAt, lineStart } from "../../../shared/base/lines.ts";
import { codeOfMarkdown, LOGGED, PROSE, SHOWN_VALUE } from "./code_of_markdown.ts";

/** A check as a statement, which may follow one that has no semicolon. */
function statementAt(code: string, at: number, call: string): string {
  return `${/(^|;)\s*$/.test(code.slice(lineStart(code, at), at)) ? "" : "; "}${call};`;
}

/** Code with its shown values as comments again, on the same lines. YAML stays a directive. */
function asWritten(code: string): string {
  return code.replace(SHOWN_VALUE, (_, arrow: string, call: string, rest: string, at: number) => {
    const [, value] = /^_eql\(([^]*)\)$/.exec(call) ?? [];
    if (value === undefined) return statementAt(code, at, call) + rest.replace(/^;/, "");
    const indent = indentAt(code, at), space = value && arrow.endsWith(">") ? " " : "";
    const asComment = (_: string, line: string): string =>
      `\n${indent}// ${line.startsWith(indent) ? line.slice(indent.length) : line}`;
    return arrow + space + value.replace(/\n(.*)/g, asComment) + rest;
  }).replaceAll(LOGGED, "console.log");
}

/** The code alone, as a `.irt` file would hold it. */
export function withoutMarkers(code: string): string {
  return code.replace(SHOWN_VALUE, (_, _arrow, call, _rest, at) => statementAt(code, at, call))
    .replaceAll(LOGGED, "").split("\n")
    .filter((line) => !PROSE.test(line)).join("\n");
}

/** Lines of code as a marked block. */
export function asBlock(lines: string[]): string[] {
  const longest = Math.max(2, ...lines.map((line) => /^\s*(`*)/.exec(line)![1].length));
  const fence = "`".repeat(longest + 1);
  return [`${fence}ts irt`, ...lines, fence];
}

/** The Markdown whose code is `code`, or nothing if no change of its blocks gives that. */
export function updateMarkdown(markdown: string, code: string, eol: string): string | undefined {
  const { text, margins } = codeOfMarkdown(markdown);
  const original = markdown.split(/(?<=\n|\r(?!\n))/), written = asWritten(code).split("\n");
  let result = "", from = 0, to = 0, removedMargin: string | undefined;
  for (const { added, removed, count } of diffArrays(text.split("\n"), code.split("\n"))) {
    if (added) {
      const margin = removedMargin ?? margins[from - 1] ?? margins[from];
      const lines = written.slice(to, to + count);
      if (result && !/[\r\n]$/.test(result)) result += eol;
      const placed = margin === undefined
        ? ["", ...asBlock(lines.join("\n").trim().split("\n"))]
        : lines.map((line) => line ? margin + line : margin.trimEnd());
      result += placed.map((line) => line + eol).join("");
    } else if (!removed) result += original.slice(from, from + count).join("");
    removedMargin = removed ? margins[from] : undefined;
    if (!added) from += count;
    if (!removed) to += count;
  }
  const essence = (code: string): string => withoutMarkers(code).replace(/[\s;]+/g, "");
  if (orUndefined(() => essence(codeOfMarkdown(result).text)) === essence(code)) return result;
}
