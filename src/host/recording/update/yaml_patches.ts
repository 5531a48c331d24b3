import { indentAt } from "../../../shared/base/lines.ts";
import type { AstNode } from "../../compiler/syntax/ast.ts";
import { escapeTemplate } from "../../compiler/saved_forms/quote.ts";
import { toYaml } from "../../compiler/saved_forms/to_yaml.ts";
import type { Tree } from "../../../shared/value/tree.ts";
import type { Patch } from "../../run/edited_file.ts";

/**
 * Changes only the lines of a YAML template that differ, so that its comments and quoting stay.
 * This pairs lines by position, so the caller must read the result back before trusting it.
 */
export function yamlPatches(
  text: string,
  template: AstNode,
  { from, to, asciiOnly }: { from: Tree; to: Tree; asciiOnly: boolean },
): Patch[] | undefined {
  if (template.type !== "TemplateLiteral") return undefined;
  const offset = template.start + 1;
  const written = [...text.slice(offset, template.end - 1).matchAll(/[^\r\n]+/g)]
    .filter(([line]) => !/^\s*(#|$)/.test(line))
    .map(({ 0: line, index }) => ({ line, start: offset + index }));
  if (written.length === 0) return undefined;
  const margin = indentAt(written[0].line, 0);
  const [before, after] = [from, to].map((tree) =>
    escapeTemplate(toYaml(tree, { asciiOnly, margin: margin.length })).split("\n")
  );
  if (before.length !== written.length) return undefined;
  // YAML that starts beside its backtick has no margin for more lines to keep.
  if (written[0].start === offset && after.length > before.length) return undefined;

  const shared = Math.min(before.length, after.length);
  let head = 0, tail = 0;
  while (head < shared && before[head] === after[head]) head++;
  while (head + tail < shared && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const paired = shared - tail;
  const patches: Patch[] = [];
  const endOf = (at: number): number => written[at].start + written[at].line.length;
  for (let at = head; at < paired; at++) {
    if (before[at] === after[at]) continue;
    const { line, start } = written[at];
    const comment = /\s+#[^"']*$/.exec(line)?.[0] ?? "";
    const end = endOf(at) - (before[at].endsWith(comment) ? 0 : comment.length);
    patches.push({ start, end, text: after[at] && margin + after[at] });
  }
  const added = after.slice(paired, after.length - tail).map((line) => line && margin + line);
  if (added.length > 0) {
    const at = paired > 0 ? endOf(paired - 1) : written[0].start;
    const block = added.join("\n");
    patches.push({ start: at, end: at, text: paired > 0 ? `\n${block}` : `${block}\n` });
  }
  for (let at = paired; at < before.length - tail; at++) {
    const lineBreak = /^(\r\n?|\n)?/.exec(text.slice(endOf(at), endOf(at) + 2))![0];
    patches.push({ start: written[at].start, end: endOf(at) + lineBreak.length, text: "" });
  }
  return patches;
}
