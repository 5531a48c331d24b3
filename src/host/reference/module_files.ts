import {
  dirname,
  fromFileUrl,
  join,
  relative,
  resolve,
  toFileUrl,
} from "../../shared/base/paths.ts";
import {
  enclosingPackage,
  entryPoints,
  findPackage,
  type Package,
  parsePackageSpecifier,
  subpathOf,
  typesPackageName,
} from "./packages.ts";

const JAVASCRIPT = /\.([cm]?)jsx?$/;
const TYPESCRIPT = /\.[cm]?tsx?$/;

/**
 * The URLs of the files that may document a loaded module, best first: declarations, then code.
 * `specifier` is the import as written, and `url` is what it resolved to.
 */
export function filesForModule(specifier: string, url: string): string[] {
  if (!url.startsWith("file:")) return filesForImport(url || specifier, workingDirectoryUrl());
  const file = fromFileUrl(url);
  if (!JAVASCRIPT.test(file)) return toUrls([file]);
  const pkg = enclosingPackage(dirname(file));
  const written = parsePackageSpecifier(specifier);
  const subpath = pkg && (written?.name === pkg.name ? written.subpath : subpathOf(pkg, file));
  const sibling = file.replace(JAVASCRIPT, ".d.$1ts");
  const declarations = isFile(sibling)
    ? sibling
    : pkg && packageDeclarations(pkg, subpath ?? `./${relative(pkg.root, file)}`);
  return toUrls([declarations, file]);
}

/** The URLs of the files that may document an import in the file at `importer`, best first. */
export function filesForImport(specifier: string, importer: string): string[] {
  const isPath = /^(\.\.?(\/|$)|\/|file:|https?:)/.test(specifier);
  if (isPath) {
    const url = URL.parse(specifier, importer);
    if (url?.protocol !== "file:") return url ? [url.href] : [];
    const path = resolve(fromFileUrl(url));
    return toUrls([typedFile(path), codeFile(path)]);
  }
  const folder = importer.startsWith("file:") ? dirname(fromFileUrl(importer)) : Deno.cwd();
  const wanted = parsePackageSpecifier(specifier);
  const pkg = wanted && findPackage(wanted.name, folder, wanted.range);
  if (wanted && pkg) {
    const code = entryPoints(pkg, wanted.subpath).map(codeFile).find(Boolean);
    return toUrls([packageDeclarations(pkg, wanted.subpath), code]);
  }
  const typesOnly = wanted && findPackage(typesPackageName(wanted.name), folder);
  if (wanted && typesOnly) return toUrls([ownDeclarations(typesOnly, wanted.subpath)]);
  const node = findPackage("@types/node", folder);
  return toUrls([node && typedFile(join(node.root, specifier.replace(/^node:/, "")))]);
}

/** The URL against which the imports of a text without a file resolve. */
function workingDirectoryUrl(): string {
  return toFileUrl(join(Deno.cwd(), "prompt"));
}

function packageDeclarations(pkg: Package, subpath: string): string | undefined {
  const own = ownDeclarations(pkg, subpath);
  if (own) return own;
  const name = typesPackageName(pkg.name);
  const major = typeof pkg.version === "string" ? `^${pkg.version}` : undefined;
  const types = findPackage(name, pkg.root, major) ?? findPackage(name, pkg.root);
  return types && ownDeclarations(types, subpath);
}

function ownDeclarations(pkg: Package, subpath: string): string | undefined {
  return entryPoints(pkg, subpath).map(typedFile).find(Boolean);
}

/** The TypeScript file that a path stands for, by TypeScript's rules. */
function typedFile(path: string): string | undefined {
  const candidates = TYPESCRIPT.test(path)
    ? [path, path.replace(/\.([cm]?ts)$/, ".d.$1")]
    : JAVASCRIPT.test(path)
    ? [".d.$1ts", ".$1ts", ".tsx", ".d.ts"].map((ending) => path.replace(JAVASCRIPT, ending))
    : [".d.ts", ".ts", ".tsx", "/index.d.ts", "/index.ts"].map((ending) => path + ending);
  return candidates.find(isFile);
}

function codeFile(path: string): string | undefined {
  return [path, `${path}.js`, join(path, "index.js")]
    .find((each) => JAVASCRIPT.test(each) && isFile(each));
}

function toUrls(paths: (string | undefined)[]): string[] {
  return paths.flatMap((path) => path ? [toFileUrl(path)] : []);
}

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}
