// The code in a Markdown file, on the lines where it stands there. Every other line becomes a
// comment, and each `// => value` a check between two markers, by which it is later turned back.
import { LineError, orUndefined } from "../../../shared/base/errors.ts";
import { lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { commonPrefixLength } from "../../../shared/base/text.ts";
import { type AstNode, calleeName, findNodes } from "../syntax/ast.ts";
import { ParseError } from "../syntax/parser.ts";
import { readStatement, splitStatements } from "../syntax/split.ts";
import { givesValue } from "../tested_statements.ts";
import { Edits } from "../syntax/edits.ts";

/** A Markdown file's code, which has as many lines as the file. */
export interface MarkdownCode {
  text: string;
  /** For each line, the indentation or `>` of its block. A line outside the blocks has none. */
  margins: (string | undefined)[];
}

/** Matches a check that stands for a shown value: its arrow, call, and the rest of its line. */
export const SHOWN_VALUE = /;\/\*md(\/\/ *=> *)\*\/([^]*?);\/\/md(.*)/g;
/** Stands for a `console.log` whose argument is checked. */
export const LOGGED = "/*md console.log*/;";
/** Matches the comment that stands for a line outside the blocks. */
export const PROSE = /^\/\/md \d+$/;

const LAST_SEMICOLON = /;[ \t]*(?=$|\/\/[^"'`\n]*$)/;
const FENCE = /^((?:\s|>|(?:[-*+]|\d+[.)]) )*)(`{3,}(?!.*`)|~{3,})(.*)$/;

function marginsOf(lines: string[]): MarkdownCode["margins"] {
  let open: { margin: string; fence: string; isMarked: boolean } | undefined;
  return lines.map((line) => {
    const [, before = "", fence, info] = FENCE.exec(line) ?? [];
    if (!open) {
      const margin = before.replace(/[^\s>]/g, " ");
      // The words of a title do not count.
      const words = info?.replace(/".*?"|'.*?'|\[.*?]/g, "").split(/[\s,]+/);
      open = fence ? { margin, fence, isMarked: words.includes("irt") } : undefined;
    } else if (fence?.startsWith(open.fence) && !info.trim()) open = undefined;
    else if (open.isMarked) return open.margin;
  });
}

/** The offset of each `// =>` that is a comment, and is not in a text or another comment. */
function arrowsIn(code: string, statements: AstNode[]): number[] {
  const masked = new Edits(code);
  const isText = ({ type }: AstNode): boolean => /^(Literal|TemplateElement|JSXText)$/.test(type);
  for (const { start, end } of statements.flatMap((each) => findNodes(each, isText))) {
    masked.replace(start, end, " ".repeat(end - start));
  }
  return [...masked.toString().matchAll(/\/\*[^]*?\*\/|\/\/.*/g)]
    .filter(([comment]) => /^\/\/ *=>/.test(comment)).map(({ index }) => index);
}

/** The check for a shown value, which goes on over further comment lines until it is whole. */
function checkAt(code: string, start: number): { text: string; end: number } | undefined {
  let end = lineEnd(code, start);
  const [arrow] = /^\/\/ *=> */.exec(code.slice(start, end))!;
  for (let shown = code.slice(start + arrow.length, end);;) {
    const call = `_eql(${shown.replace(LAST_SEMICOLON, (found) => " ".repeat(found.length))}\n)`;
    const values = orUndefined(() => readStatement(call, 0).expression.arguments);
    if (values?.length <= 1) {
      const length = values[0] ? call.slice(5).indexOf("//", values[0].end - 5) : 0;
      const value = (length < 0 ? call.slice(5, -2) : call.slice(5, 5 + length)).trimEnd();
      return { text: `;/*md${arrow}*/_eql(${value});//md${shown.slice(value.length)}`, end };
    }
    const next = /^\n([ \t]*)\/\/ ?(?! *=>)(.*)/.exec(code.slice(end, lineEnd(code, end + 1)));
    if (!next) return undefined;
    shown += `\n${next[1]}${next[2]}`;
    end += next[0].length;
  }
}

function withChecks(code: string): string {
  let statements: AstNode[];
  try {
    statements = [...splitStatements(code)];
  } catch (error) {
    if (error instanceof ParseError) return code; // The compiler reports it.
    throw error;
  }
  const all = statements.flatMap((each) =>
    findNodes(each, ({ type }) => /(Statement|Declaration)$/.test(type))
  ).sort((a, b) => a.end - b.end);
  const edits = new Edits(code);
  let done = 0;
  for (const start of arrowsIn(code, statements)) {
    const fail = (message: string): never => {
      throw new LineError(message, code.slice(0, lineStart(code, start)).split("\n").length);
    };
    const check = checkAt(code, start) ?? fail("What follows // => is not one TypeScript value");
    // It must never test an older value than the one that the reader sees above it.
    const tested = all.findLast(({ end }) => done < end && end <= start);
    const isLogged = tested?.expression?.arguments?.length === 1 &&
      code.startsWith("console.log(", tested.start) && calleeName(tested.expression);
    const isAdjacent = tested &&
      !/\S/.test(code.slice(tested.end, start).replace(/\/\/(?!md ).*/g, ""));
    if (!isAdjacent || !(isLogged || tested.declarations || givesValue(tested))) {
      fail("// => must follow the expression whose value it shows");
    }
    if (isLogged) edits.replace(tested.start, tested.start + "console.log".length, LOGGED);
    edits.replace(start, done = check.end, check.text);
  }
  return edits.toString();
}

/** The code of the blocks that are marked `irt`. Throws a `LineError`. */
export function codeOfMarkdown(markdown: string): MarkdownCode {
  const lines = markdown.split(/\r\n?|\n/), margins = marginsOf(lines);
  const code = lines.map((line, at) => {
    const margin = margins[at];
    if (margin === undefined) return line || at < lines.length - 1 ? `//md ${at + 1}` : "";
    return line.slice(commonPrefixLength(margin, line));
  });
  return { text: withChecks(code.join("\n")), margins };
}
