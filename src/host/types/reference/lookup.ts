// The docs engine. It loads the compiler, so the console calls it on the type service's thread.
import { dirname, fromFileUrl, join } from "../../../shared/base/paths.ts";
import { VERSION } from "../../../shared/base/version.ts";
import { BUILTIN_FOLDER } from "../language_service/builtin_types.ts";
import { compilerPath } from "../language_service/module_finder.ts";
import { Compilation, exactSpecifier } from "../language_service/compilation.ts";
import { cacheEntry } from "../../os/cache.ts";
import { compilerIdentity } from "../../compiler/identity.ts";
import { Builtins } from "./builtins.ts";
import type { DocEntry } from "./entry.ts";
import { asStatement, sourceTopic } from "./source_topic.ts";
import { splitTopic, Topics } from "./topics.ts";

/** What to find the docs of. */
export type DocQuery =
  /** A built-in by name: `Array.prototype.map`, `Array#map`, `Deno.readFile` or just `reverse`. */
  | { kind: "name"; text: string }
  /** A member of a built-in value. `owners` names its prototype chain, nearest first. */
  | { kind: "member"; owners: string[]; name: string; isStatic: boolean }
  /** A value at `path` in the namespace of the module that `specifier` resolved to. */
  | { kind: "export"; specifier: string; url: string; path: string[] }
  /** A declaration in a source text, by its name, its 1-based line or both. */
  | {
    kind: "source";
    text: string;
    name?: string;
    line?: number;
    /** Where the text stands, for the entry's location. */
    origin?: { file: string; firstLine: number };
  };

/** Raise this when the same query would get another answer: it is part of every cache key. */
const FORMAT = 2;

let forBuiltins: Promise<Builtins> | undefined;
let forModules: Promise<Compilation> | undefined;

function loadBuiltins(): Promise<Builtins> {
  return forBuiltins ??= Compilation.create().then((compilation) => {
    const program = compilation.open([]);
    const script = program.getSourceFile(`${BUILTIN_FOLDER}timers.d.ts`)!;
    return new Builtins(new Topics(compilation.ts, program), script);
  });
}

/** Finds documentation, best match first, without the network and without running any code. */
export async function lookUpDocs(query: DocQuery): Promise<DocEntry[]> {
  if (query.kind === "export") return await lookUpExport(query);
  // The other answers depend on no file, and one that is kept spares loading the compiler.
  const key = [FORMAT, VERSION, await compilerIdentity(), query];
  const kept = await cacheEntry<DocEntry[]>("docs", key);
  const known = kept.read();
  if (known) return known;
  const entries = await (query.kind === "source" ? lookUpSource(query) : lookUpBuiltin(query));
  if (entries.length > 0) kept.write(entries);
  return entries;
}

/** The topics that continue `prefix`, each in full: `Array#fl` gives `Array#flat`, …. */
export async function completeTopic(prefix: string, ownNames: string[] = []): Promise<string[]> {
  const cut = Math.max(prefix.lastIndexOf("."), prefix.lastIndexOf("#")) + 1;
  const head = prefix.slice(0, cut);
  const path = splitTopic(head);
  const names = new Set([...(await loadBuiltins()).namesAfter(path), ...ownNames]);
  return [...names].filter((name) => /^[\w$]+$/.test(name) && name.startsWith(prefix.slice(cut)))
    .map((name) => head + name).sort();
}

async function lookUpBuiltin(query: DocQuery & { kind: "name" | "member" }): Promise<DocEntry[]> {
  const builtins = await loadBuiltins();
  const found = query.kind === "name"
    ? builtins.named(query.text.trim().replace(/\(\)$/, ""))
    : [builtins.owned(query.owners, query.name, query.isStatic)];
  return found.flatMap((topic) => topic ? builtins.topics.describe(topic) : []);
}

async function lookUpSource(query: DocQuery & { kind: "source" }): Promise<DocEntry[]> {
  const compilation = await (forModules ??= Compilation.create({ readsCode: true }));
  const { text, name, line, origin } = query;
  const file = `/irt-source/source.${/\.[jt]sx$/.test(origin?.file ?? "") ? "tsx" : "ts"}`;
  const search = (code: string | undefined): DocEntry[] => {
    if (!code) return [];
    compilation.write(file, `${code}\nexport {};`);
    const program = compilation.open([file]);
    const locate = (_: string, at: number) =>
      origin && `${origin.file}:${at + origin.firstLine - 1}`;
    const topics = new Topics(compilation.ts, program, locate);
    const topic = sourceTopic(topics, program.getSourceFile(file)!, query);
    return topic ? [topics.describe(topic)] : [];
  };
  const found = search(text);
  return found.length > 0 || line ? found : search(asStatement(compilation.ts, text, name));
}

async function lookUpExport(query: DocQuery & { kind: "export" }): Promise<DocEntry[]> {
  const compilation = await (forModules ??= Compilation.create({ readsCode: true }));
  compilation.refresh();
  const { specifier, url, path } = query;
  const file = url.startsWith("file:") ? compilerPath(fromFileUrl(url)) : undefined;
  const isCode = file !== undefined && /\.[cm]?jsx?$/.test(file);
  const declarations = isCode && compilation.finder.declarationsOf(file, specifier);
  const probe = compilerPath(join(file ? dirname(file) : Deno.cwd(), "(irt docs).ts"));
  let undocumented: DocEntry | undefined;
  for (const module of new Set([declarations || [], file ?? (url || specifier)].flat())) {
    const from = file ? exactSpecifier(module) : JSON.stringify(module);
    compilation.write(probe, `import * as all from ${from}; import main from ${from};`);
    const program = compilation.open([probe], probe);
    const topics = new Topics(compilation.ts, program);
    const { Alias } = compilation.ts.SymbolFlags;
    const isDefault = path[0] === "default", source = program.getSourceFile(probe);
    const symbol = topics.checker.resolveName(isDefault ? "main" : "all", source, Alias, true);
    const topic = isDefault
      ? topics.descend(topics.of("default", symbol), path.slice(1))
      : topics.descend(topics.of("", symbol), path);
    if (!topic) continue;
    // A default export goes by the name of its module, or by its own if that module is a file.
    const own = compilation.ts.getNameOfDeclaration(topic.symbol.declarations![0])?.getText();
    const title = topic.title === "default" && own && /^[./]/.test(specifier)
      ? own
      : topic.title.replace(/^(default(?=\.|$)|$)/, () => specifier);
    const entry = topics.describe({ ...topic, title });
    const doc = entry.overloads.find((overload) => overload.doc)?.doc;
    if (doc && !undocumented) return [entry];
    undocumented ??= entry;
    // Declarations without text still have the better signatures.
    if (doc) undocumented.overloads[0] = { signature: "", ...undocumented.overloads.at(0), doc };
  }
  return undocumented ? [undocumented] : [];
}
