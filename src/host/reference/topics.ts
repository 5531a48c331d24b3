import { isConstructor, type Topic } from "./entry.ts";
import type { Site } from "./modules.ts";
import { isType, type Side, type Symbols } from "./symbols.ts";

/** The owners that a bare member name most likely means, best first. */
const COMMON_OWNERS = "Array String Object Map Set Promise Number Math JSON Date RegExp Deno"
  .split(" ");

/** Globals whose members are all the other globals. */
export const GLOBAL_OBJECTS: ReadonlySet<string> = new Set([
  "globalThis",
  "window",
  "self",
  "Window",
]);

/** The parts of a topic. `Array#map` is short for `Array.prototype.map`. */
export function splitTopic(text: string): string[] {
  return text.replace(/(?<=.)#/, ".prototype.").match(/\[[^\]]*\]|[^.[]+/g) ?? [];
}

/** Follows a path of members down from a topic. */
export async function descend(
  symbols: Symbols,
  start: Topic,
  path: string[],
): Promise<Topic | undefined> {
  let topic: Topic | undefined = start;
  for (const [index, name] of path.entries()) {
    if (name === "prototype") continue;
    const sides: Side[] = path[index - 1] === "prototype" ? ["instance"] : ["value", "instance"];
    topic = topic && await memberTopic(symbols, topic, name, sides);
  }
  return topic;
}

/** The member of that name on the first side that has one. */
export async function memberTopic(
  symbols: Symbols,
  owner: Topic,
  name: string,
  sides: Side[],
): Promise<Topic | undefined> {
  for (const side of sides) {
    const symbol = await symbols.member(owner.symbol, side, name);
    if (symbol.length === 0) continue;
    const isInherited = side === "instance" && await isConstructor(symbols, owner.symbol);
    const prefix = owner.title + (isInherited ? ".prototype" : "");
    return { title: prefix && !name.startsWith("[") ? `${prefix}.${name}` : prefix + name, symbol };
  }
}

/** The built-in with exactly this path, such as `["Intl", "NumberFormat"]`. */
export async function builtinTopic(symbols: Symbols, path: string[]): Promise<Topic | undefined> {
  const [title = "", ...rest] = path;
  const { modules } = symbols;
  const global = GLOBAL_OBJECTS.has(title) && rest.length > 0 && await builtinTopic(symbols, rest);
  if (global) return global;
  const symbol = await symbols.follow(
    modules.declaredIn(await modules.globals(), "members", title),
  );
  return symbol.length > 0 ? await descend(symbols, { title, symbol }, rest) : undefined;
}

/** The globals, and the members of the namespaces among them. */
export async function builtinOwners(symbols: Symbols): Promise<Topic[]> {
  const globals = symbols.modules.declaredIn(await symbols.modules.globals(), "members");
  const owners = [...Map.groupBy(globals, (site) => site.declaration.name)]
    .map(([title, symbol]) => ({ title, symbol }));
  for (const owner of owners) {
    if (!owner.symbol.some(isNamespace)) continue;
    for (const [name, symbol] of await symbols.members(owner.symbol.filter(isNamespace), "value")) {
      owners.push({ title: `${owner.title}.${name}`, symbol });
    }
  }
  return owners;
}

/** Every built-in member called `name`, best first. Mere types count only if nothing else does. */
export async function builtinMembersNamed(symbols: Symbols, name: string): Promise<Topic[]> {
  const owners = (await builtinOwners(symbols)).filter(({ title }) => !GLOBAL_OBJECTS.has(title));
  const search = async (candidates: Topic[]): Promise<Topic[]> => {
    const found = new Map<string, Topic>();
    for (const owner of candidates.toSorted((a, b) => rank(a) - rank(b))) {
      for (const side of ["instance", "value"] as const) {
        const topic = await memberTopic(symbols, owner, name, [side]);
        if (topic) found.set(topic.title, topic);
      }
    }
    return [...found.values()];
  };
  const onValues = await search(owners.filter(({ symbol }) => hasOwnMembers(symbol)));
  return onValues.length > 0 ? onValues : await search(owners);
}

/** Whether a symbol is a value that may have members, and not a type or a plain function. */
function hasOwnMembers(symbol: Site[]): boolean {
  return symbol.some((site) => !isType(site) && site.declaration.kind !== "function");
}

function isNamespace({ declaration }: Site): boolean {
  return declaration.kind === "namespace";
}

function rank({ title }: Topic): number {
  const index = COMMON_OWNERS.indexOf(title);
  if (index >= 0) return index;
  return COMMON_OWNERS.length + (/\d\w*Array$/.test(title) ? 2 : title.includes(".") ? 1 : 0);
}
