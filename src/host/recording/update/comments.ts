// Puts the comments back into a saved value that has been rewritten whole.
import { escapeTemplate } from "../../compiler/saved_forms/quote.ts";
import { tokenize } from "../../compiler/syntax/parser.ts";
import { staticText, type TestCall, testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { readStatement } from "../../compiler/syntax/split.ts";
import type { Tree } from "../../../shared/value/tree.ts";

interface Comment {
  /** Without `//`, `/*` or `#`. */
  lines: string[];
  /** The key that its line began with. */
  key: string | undefined;
}

interface Context {
  /** The old value. */
  saved: Tree | undefined;
  /** Whether an offset in the old call is in a part that was removed on purpose. */
  isGone(offset: number): boolean;
  indent: string;
  lineEnd: string;
}

const keyOf = (line: string): string | undefined => /^[\s-]*["']?([\w$]+)["']?:/.exec(line)?.[1];

/** The argument that holds the value, and its text if that is YAML. */
function valueOf({ name, node, argument }: TestCall): { start: number; yaml?: string } {
  const value = (name.name === "_throws" && node.arguments?.[1]) || argument;
  const holdsYaml = name.name === "_yaml_eql" || value !== argument;
  const yaml = holdsYaml && value?.type === "TemplateLiteral" ? staticText(value) : undefined;
  return { start: value?.start ?? node.end - 1, yaml };
}

function commentsIn(code: string, saved: Tree | undefined, isGone?: Context["isGone"]): Comment[] {
  const comments = tokenize(code).filter(({ kind, start }) =>
    kind === "comment" && !isGone?.(start)
  ).map(({ start, end }) => ({
    lines: code.slice(start, end).replace(/^\/[/*]|(?<=^\/\*[^]*)\*\/$/g, "").split(/\r\n?|\n/)
      .map((line) => line.trim()).filter(Boolean),
    key: keyOf(code.slice(code.lastIndexOf("\n", start) + 1, start)),
  }));
  const { yaml = "" } = valueOf(testCallsIn(readStatement(code, 0)).get(0)!);
  const data = yaml.includes("#") ? JSON.stringify(saved) ?? "" : "";
  for (const line of yaml.split("\n")) {
    // A `#` may also be part of a string.
    const found = [...line.matchAll(/(?<=^|\s)#\s*[^\s"'\\]*/g)].find(([mark]) =>
      !data.includes(mark)
    );
    if (found) comments.push({ lines: [line.slice(found.index + 1).trim()], key: keyOf(line) });
  }
  return comments;
}

/**
 * Ways to write the new call with the comments that the old one had: each beside its key where
 * that can be found, or else all at the top of the value.
 */
export function withComments(
  old: string,
  code: string,
  { saved, isGone, indent, lineEnd }: Context,
): string[] {
  const texts = commentsIn(code, saved).map(({ lines }) => lines.join());
  const lost = commentsIn(old, saved, isGone).filter(({ lines }) => {
    const at = texts.indexOf(lines.join());
    return at < 0 || !texts.splice(at, 1);
  });
  if (lost.length === 0) return [code];
  const { start, yaml } = valueOf(testCallsIn(readStatement(code, 0)).get(0)!);
  const write = (text: string): string =>
    yaml === undefined ? `// ${text}` : `# ${escapeTemplate(text)}`;
  const opening = /^(`|[[{](?=\r?\n))?/.exec(code.slice(start))![0];
  const head = code.slice(0, start + opening.length), margin = `${lineEnd}${indent}  `;
  const place = (mayGoBeside: boolean): string => {
    const lines = code.slice(head.length).split(lineEnd);
    let top = "";
    for (const comment of lost) {
      const isBeside = (line: string, at: number): boolean =>
        at < lines.length - 1 && comment.key !== undefined && keyOf(line) === comment.key;
      const at = mayGoBeside && lines.filter(isBeside).length === 1
        ? lines.findIndex(isBeside)
        : -1;
      if (at >= 0) lines[at] += ` ${write(comment.lines.join(" "))}`;
      else top += comment.lines.map((line) => margin + write(line)).join("");
    }
    return head + top + (top && lines[0] ? margin : "") + lines.join(lineEnd);
  };
  // In a literal, such a line may be inside a template.
  return yaml === undefined && code.includes("`") ? [place(false)] : [place(true), place(false)];
}
