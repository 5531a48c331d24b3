// What could be imported: the exports of the project's modules, of its dependencies and of Node's.
import { builtinModules, createRequire } from "node:module";
import { basename, relativeSpecifier } from "../../shared/base/paths.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import { loadTypeScript, type TypeScript } from "../compiler/syntax/typescript.ts";
import { dependencyExports } from "./package_exports.ts";
import { projectFiles, readSmallFile } from "./project_files.ts";
import { declaredBy, VALUE } from "./segments.ts";

/** An exported name, and the module to import it from. */
export interface Importable {
  name: string;
  specifier: string;
  isDefault: boolean;
}

const MODULE = /(?<!\.d|[._](test|spec|bench))\.[cm]?[jt]sx?$/;

/** The likeliest first, where several export one name. Deprecated ones warn as they load. */
const NODE_MODULES = [
  ...new Set([
    ...["path", "fs/promises", "fs", "util", "os", "url", "crypto", "events", "child_process"],
    ...builtinModules.map((name) => name.replace(/^node:/, "")).filter((name) =>
      !/^(_|path\/)|^(sys|punycode|constants|domain|wasi|repl|console|process)$/.test(name)
    ),
  ]),
];

let nodeExports: Importable[] | undefined;

/** The specifiers of Node's modules. */
export function nodeSpecifiers(): string[] {
  return builtinModules.filter((name) => !name.startsWith("_"))
    .map((name) => name.replace(/^(node:)?/, "node:"));
}

function exportsOfNode(): Importable[] {
  const require = createRequire(import.meta.url);
  const whole = NODE_MODULES.filter(isVariableName)
    .map((name) => ({ name, specifier: `node:${name}`, isDefault: true }));
  return whole.concat(NODE_MODULES.flatMap((module) => {
    const specifier = `node:${module}`;
    return Object.keys(require(specifier))
      .filter((name) => isVariableName(name) && !name.startsWith("_"))
      .map((name) => ({ name, specifier, isDefault: false }));
  }));
}

function exportsOfDependencies(folder: string): Importable[] {
  return dependencyExports(folder).flatMap(([specifier, names]) => {
    // A package that exports nothing of its own name is likely to be imported whole under it.
    const whole = basename(specifier).replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
    return [...new Set([...names, whole])].filter(isVariableName)
      .map((name) => ({ name, specifier, isDefault: !names.has(name) }));
  });
}

/** The values that a module exports: each name, and whether it is the default. */
function exportsIn(ts: TypeScript, path: string, text: string): [string, boolean][] {
  const { statements } = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  return statements.flatMap((node): [string, boolean][] => {
    if (ts.isExportAssignment(node)) {
      const { expression } = node;
      return [[ts.isIdentifier(expression) ? expression.text : basename(path).split(".")[0], true]];
    }
    if (ts.isExportDeclaration(node)) {
      const clause = node.isTypeOnly ? undefined : node.exportClause;
      if (!clause || !("elements" in clause)) return clause ? [[clause.name.text, false]] : [];
      const all = clause.elements.filter(({ isTypeOnly }) => !isTypeOnly);
      return all.map(({ name }) => [name.text, false]);
    }
    if (ts.isExpressionStatement(node)) {
      const code = text.slice(node.pos, node.end);
      const [, one] = /^(?:module\.)?exports\.([\w$]+) *=/m.exec(code) ?? [];
      const [, list = ""] = /^module\.exports *= *\{([\w$,:\s]*)\}/m.exec(code) ?? [];
      return (one ? [one] : list.match(/(?<!:\s*)\b[\w$]+/g) ?? []).map((name) => [name, false]);
    }
    const modifiers = ts.canHaveModifiers(node) && ts.getModifiers(node) || [];
    const has = (kind: number): boolean => modifiers.some((each) => each.kind === kind);
    if (!has(ts.SyntaxKind.ExportKeyword)) return [];
    return declaredBy(ts, node).filter(([, { meaning }]) => meaning & VALUE)
      .map(([{ text }]) => [text, has(ts.SyntaxKind.DefaultKeyword)]);
  });
}

/** What code in `folder` could import under a name with this prefix. The project's comes first. */
export async function findImportable(prefix: string, folder: string): Promise<Importable[]> {
  const found = new Map<string, Importable>();
  for (const path of projectFiles(folder, MODULE)) {
    const text = readSmallFile(path);
    const mayHave = text.includes(prefix) || basename(path).startsWith(prefix);
    if (!mayHave || !text.includes("export")) continue;
    const specifier = relativeSpecifier(folder, path);
    for (const [name, isDefault] of exportsIn(await loadTypeScript(), path, text)) {
      if (isVariableName(name)) found.set(`${name} ${path}`, { name, specifier, isDefault });
    }
  }
  return [...found.values(), ...exportsOfDependencies(folder), ...nodeExports ??= exportsOfNode()]
    .filter(({ name }) => name.startsWith(prefix));
}
