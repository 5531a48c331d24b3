import { describe, type DocEntry, isConstructor, type Topic } from "./entry.ts";
import { filesForModule } from "./module_files.ts";
import { sourceTopic } from "./source_topic.ts";
import { type Side, Symbols } from "./symbols.ts";
import {
  builtinMembersNamed,
  builtinOwners,
  builtinTopic,
  descend,
  GLOBAL_OBJECTS,
  memberTopic,
  splitTopic,
} from "./topics.ts";

export type { DocEntry };
export { buildDocsIndex } from "./builtin_index.ts";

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

/** Finds documentation, best match first, without the network and without running any code. */
export async function lookUpDocs(query: DocQuery): Promise<DocEntry[]> {
  const symbols = new Symbols();
  if (query.kind === "export") return await lookUpExport(symbols, query);
  if (query.kind === "source") return await lookUpSource(symbols, query);
  const topics = query.kind === "name"
    ? await topicsNamed(symbols, query.text.trim().replace(/\(\)$/, ""))
    : [await ownedTopic(symbols, query)];
  return await Promise.all(topics.flatMap((topic) => topic ? [describe(symbols, topic)] : []));
}

/** The built-in topics that continue `prefix`, each in full: `Array#fl` gives `Array#flat`, …. */
export async function completeTopic(prefix: string): Promise<string[]> {
  const symbols = new Symbols();
  const cut = Math.max(prefix.lastIndexOf("."), prefix.lastIndexOf("#")) + 1;
  const head = prefix.slice(0, cut);
  const names = await namesAfter(symbols, splitTopic(head));
  return names.filter((name) => /^[\w$]+$/.test(name) && name.startsWith(prefix.slice(cut)))
    .map((name) => head + name).sort();
}

async function namesAfter(symbols: Symbols, path: string[]): Promise<string[]> {
  if (path.length === 0) return (await builtinOwners(symbols)).map(({ title }) => title);
  const owner = await builtinTopic(symbols, path);
  if (!owner) return [];
  const instance = await symbols.members(owner.symbol, "instance");
  if (path.at(-1) === "prototype") return [...instance.keys()];
  const value = await symbols.members(owner.symbol, "value");
  return [...new Set([...value.keys(), ...instance.keys()])];
}

async function topicsNamed(symbols: Symbols, text: string): Promise<Topic[]> {
  const path = splitTopic(text);
  if (path.length === 0) return [];
  const exact = await builtinTopic(symbols, path);
  if (exact) return [exact];
  const members = path.length === 1 ? await builtinMembersNamed(symbols, path[0]) : [];
  if (members.length > 0) return members;
  const owners = await ownersNamed(symbols, path[0], (name) => name.toLowerCase());
  const topics = await Promise.all(owners.map((owner) => descend(symbols, owner, path.slice(1))));
  return topics.filter((topic) => topic !== undefined);
}

/** The built-ins whose last name is this one: `NumberFormat` finds `Intl.NumberFormat`. */
async function ownersNamed(
  symbols: Symbols,
  name: string,
  normalize = (text: string): string => text,
): Promise<Topic[]> {
  const ending = normalize(`.${name}`);
  const owners = await builtinOwners(symbols);
  return owners.filter(({ title }) => normalize(`.${title}`).endsWith(ending));
}

async function ownedTopic(
  symbols: Symbols,
  { owners, name, isStatic }: Extract<DocQuery, { kind: "member" }>,
): Promise<Topic | undefined> {
  for (const ownerName of owners) {
    const exact = await builtinTopic(symbols, splitTopic(ownerName));
    for (const owner of exact ? [exact] : await ownersNamed(symbols, ownerName)) {
      const isObject = !await isConstructor(symbols, owner.symbol);
      const sides: Side[] = isObject ? ["value", "instance"] : [isStatic ? "value" : "instance"];
      const topic = await memberTopic(symbols, owner, name, sides);
      if (topic) return topic;
    }
    const global = GLOBAL_OBJECTS.has(ownerName) && await builtinTopic(symbols, [name]);
    if (global) return global;
  }
}

async function lookUpSource(
  symbols: Symbols,
  query: Extract<DocQuery, { kind: "source" }>,
): Promise<DocEntry[]> {
  const topic = await sourceTopic(query.text, query);
  if (!topic) return [];
  const { origin } = query;
  const location = origin &&
    `${origin.file}:${topic.symbol[0].declaration.line + origin.firstLine - 1}`;
  return [{ ...await describe(symbols, topic), location }];
}

async function lookUpExport(
  symbols: Symbols,
  { specifier, url, path }: Extract<DocQuery, { kind: "export" }>,
): Promise<DocEntry[]> {
  let undocumented: DocEntry | undefined;
  for (const file of filesForModule(specifier, url)) {
    const module = await symbols.modules.load(file, url.startsWith("node:") ? url : specifier);
    const topic = module && await descend(symbols, { title: "", symbol: [module] }, path);
    if (!topic) continue;
    const entry = await describe(symbols, { ...topic, title: exportTitle(topic, specifier) });
    const doc = entry.overloads.find((overload) => overload.doc)?.doc;
    if (doc && !undocumented) return [entry];
    undocumented ??= entry;
    // Declarations without text still have the better signatures.
    if (doc) undocumented.overloads[0] = { signature: "", ...undocumented.overloads.at(0), doc };
  }
  return undocumented ? [undocumented] : [];
}

/** A default export goes by the name of its module, or by its own if that module is a file. */
function exportTitle({ title, symbol }: Topic, specifier: string): string {
  const { name, kind } = symbol[0].declaration;
  const hasName = title === "default" && kind !== "module" && /^(?!default$)[\w$]+$/.test(name) &&
    /^[./]/.test(specifier);
  return hasName ? name : title.replace(/^(default(?=\.|$)|$)/, () => specifier);
}
