import * as paths from "../../../shared/base/paths.ts";
import { type AstNode, calleeName, findNodes } from "./ast.ts";
import { Edits } from "./edits.ts";
import { splitStatements } from "./split.ts";

const TAKES_SPECIFIER = new Set([
  "require",
  "require.resolve",
  "import.meta.resolve",
  "stub",
  "spy",
  "stub_module",
  "mock.module",
]);
const TAKES_PATH = new Set(["insert_file", "eval_file"]);

function isImportMeta(node: AstNode | undefined, member: string): boolean {
  return node?.object?.type === "MetaProperty" && node.property.name === member;
}

/** The argument or clause of a node that names a file relative to the one it stands in. */
function pathOf(
  node: AstNode,
): { literal: AstNode; style: "specifier" | "path" | "url" } | undefined {
  const source = node.source ??
    (node.type === "TSExternalModuleReference" ? node.expression : undefined);
  if (source) return { literal: source, style: "specifier" };
  const [first, second] = node.arguments ?? [];
  if (!first) return undefined;
  if (node.type === "NewExpression") {
    const isUrl = node.callee.name === "URL" && isImportMeta(second, "url");
    return isUrl ? { literal: first, style: "url" } : undefined;
  }
  const callee = isImportMeta(node.callee, "resolve")
    ? "import.meta.resolve"
    : calleeName(node) ?? "";
  // Any other command is found on the PATH.
  const isProgramFile = callee === "run_program" && /\/|\.[cm]?[jt]sx?$/.test(first.value);
  if (TAKES_PATH.has(callee) || isProgramFile) return { literal: first, style: "path" };
  return TAKES_SPECIFIER.has(callee) ? { literal: first, style: "specifier" } : undefined;
}

function moved(name: string, style: string, from: string, to: string): string | undefined {
  const isRelative = style === "specifier"
    ? /^\.\.?(\/|$)/.test(name)
    : !paths.isAbsolute(name) && !/^[a-z][\w+.-]*:/i.test(name);
  if (!isRelative) return undefined;
  // Only the leading dots say where the file stands; the rest is kept as the user spelled it.
  const [, dots, rest] = /^((?:\.\.?(?:\/|$))*)(.*)$/s.exec(name)!;
  const isPlain = !/[%?#\\]/.test(rest);
  const target = paths.resolve(from, dots, isPlain ? rest : "");
  let way = paths.relative(to, target).replaceAll(paths.SEPARATOR, "/");
  if (paths.isAbsolute(way)) {
    const url = new URL(name, paths.toFileUrl(`${from}/`));
    return style === "path" ? paths.fromFileUrl(url) : url.href;
  }
  if (style !== "path") way = way.replace(/[%?#]/g, encodeURIComponent);
  if (!/^\.\.(\/|$)/.test(way)) way = way ? `./${way}` : ".";
  return isPlain ? way + (name.endsWith("/") ? "/" : "") : `${way}/${rest}`;
}

/** Rewrites the relative paths of code that moves from one folder to another. */
export function movePaths(code: string, folders: { from: string; to: string }): string {
  if (folders.from === folders.to) return code;
  const edits = new Edits(code);
  for (const statement of splitStatements(code)) {
    for (const node of findNodes(statement, (each) => pathOf(each) !== undefined)) {
      const { literal, style } = pathOf(node)!;
      // Of a template, only the text before its first substitution can be known.
      const name = literal.quasis?.[0].value.cooked ?? literal.value;
      if (typeof name !== "string" || (literal.expressions?.length && !name.endsWith("/"))) {
        continue;
      }
      const path = moved(name, style, folders.from, folders.to);
      if (path === undefined) continue;
      const escaped = path.replace(/\\|\$\{/g, "\\$&").replaceAll(code[literal.start], "\\$&");
      edits.replace(literal.start + 1, literal.quasis?.[0].end ?? literal.end - 1, escaped);
    }
  }
  return edits.toString();
}
