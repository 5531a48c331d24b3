import { indentAt } from "../../../shared/base/lines.ts";
import type { AstNode } from "../../compiler/syntax/ast.ts";
import { alignItems } from "../../compiler/saved_forms/align.ts";
import { escapeTemplate } from "../../compiler/saved_forms/quote.ts";
import { toYamlLines, type YamlLine } from "../../compiler/saved_forms/to_yaml.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";
import type { Patch } from "../../run/files/moved_patches.ts";

/** Names each item of the new value's lists by the index that it had in the old value. */
function nameItems(
  from: Tree | undefined,
  to: Tree | undefined,
  names: Map<Tree[], string[]>,
): void {
  if (Array.isArray(from) && Array.isArray(to)) {
    const origins = alignItems(from, to);
    names.set(to, origins.map((origin, at) => origin < 0 ? `new ${at}` : String(origin)));
    origins.forEach((origin, at) => nameItems(from[origin], to[at], names));
  }
  if (!isNode(from) || !isNode(to)) return;
  if (from.kind === "set" && to.kind === "set") nameItems(from.members, to.members, names);
  if (from.kind === "list" && to.kind === "list") nameItems(from.items, to.items, names);
  if ("state" in from && "state" in to) nameItems(from.state, to.state, names);
  const [before, after] = [from, to].map((node) =>
    new Map<Tree, Tree>("fields" in node ? node.fields : "entries" in node ? node.entries : [])
  );
  for (const [key, value] of after) nameItems(before.get(key), value, names);
}

/** Numbers the lines that have one path, such as those of a long string. */
function withUniquePaths(lines: YamlLine[]): YamlLine[] {
  const counts = new Map<string, number>();
  const unique = (path: string): string =>
    `${counts.set(path, (counts.get(path) ?? 0) + 1).get(path)}${path}`;
  return lines.map(({ text, paths }) => ({ text: escapeTemplate(text), paths: paths.map(unique) }));
}

/**
 * Rewrites a YAML template so that unchanged lines keep their quoting, and comments stay with their
 * items. It assumes the layout that irt writes, so the caller must read the result back.
 */
export function yamlPatches(
  text: string,
  template: AstNode,
  { from, to, asciiOnly }: { from: Tree; to: Tree; asciiOnly: boolean },
): Patch[] | undefined {
  if (template.type !== "TemplateLiteral") return undefined;
  const [start, end] = [template.start + 1, template.end - 1];
  const lines = text.slice(start, end).split(/\r\n?|\n/);
  const rows = [...lines.keys()].filter((at) => !/^\s*(#|$)/.test(lines[at]));
  if (rows.length === 0) return undefined;
  const margin = indentAt(lines[rows[0]], 0), itemNames = new Map<Tree[], string[]>();
  nameItems(from, to, itemNames);
  const before = withUniquePaths(toYamlLines(from, { asciiOnly, margin: margin.length }));
  const after = withUniquePaths(toYamlLines(to, { asciiOnly, margin: margin.length, itemNames }));
  if (before.length !== rows.length) return undefined;
  // YAML that starts beside its backtick has no margin for more lines to keep.
  if (rows[0] === 0 && after.length > before.length) return undefined;

  // A comment belongs to the outermost part that starts on its line, but never to the whole value.
  const written = new Map(before.map(({ text, paths }, at) => {
    const line = lines[rows[at]], comment = /\s+#\s.*$|\s+#[^"']*$/.exec(line)?.[0] ?? "";
    const above = lines.slice(at === 0 ? 1 : rows[at - 1] + 1, rows[at]);
    const path = paths.find((each) => each !== "1") ?? "1";
    return [path, { text, line, above, comment: text.endsWith(comment) ? "" : comment }];
  }));
  const first = written.values().next().value!;
  const heading = Array.isArray(from) ? [] : first.above.splice(0);
  const body = after.flatMap(({ text, paths }) => {
    const old = paths.flatMap((path) => written.get(path) ?? []);
    const line = old.length === 1 && old[0].text === text
      ? old[0].line
      : (text && margin + text) + old.map(({ comment }) => comment).join("");
    return [...old.flatMap(({ above }) => above), line];
  });
  const opening = rows[0] === 0 ? [] : [lines[0], ...heading];
  return [{ start, end, text: [...opening, ...body, ...lines.slice(rows.at(-1)! + 1)].join("\n") }];
}
