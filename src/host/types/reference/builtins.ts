import type { ts } from "../../compiler/syntax/typescript.ts";
import { type Side, splitTopic, type Topic, type Topics } from "./topics.ts";

/** The owners that a bare member name most likely means, best first. */
const COMMON_OWNERS = "Array String Object Map Set Promise Number Math JSON Date RegExp Deno"
  .split(" ");

/** Globals whose members are all the other globals. */
const GLOBAL_OBJECTS = new Set(["globalThis", "window", "self", "Window"]);

/** Finds the globals of the language, Deno and irt, and their members. */
export class Builtins {
  readonly #globals: Map<string, ts.Symbol>;

  /** `script` is a file that sees the globals, and nothing else. */
  constructor(readonly topics: Topics, script: ts.SourceFile) {
    const { Value, Type, Namespace } = topics.ts.SymbolFlags;
    const symbols = topics.checker.getSymbolsInScope(script, Value | Type | Namespace);
    this.#globals = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  }

  /** What a name may mean: `Array.prototype.map`, `Array#map`, `Deno.readFile` or just `reverse`. */
  named(text: string): Topic[] {
    const path = splitTopic(text);
    if (path.length === 0) return [];
    const exact = this.#at(path);
    if (exact) return [exact];
    const members = path.length === 1 ? this.#membersNamed(path[0]) : [];
    if (members.length > 0) return members;
    return this.#ownersNamed(path[0], (name) => name.toLowerCase())
      .flatMap((owner) => this.topics.descend(owner, path.slice(1)) ?? []);
  }

  /** A member of a live value. `owners` names its prototype chain, nearest first. */
  owned(owners: string[], name: string, isStatic: boolean): Topic | undefined {
    for (const ownerName of owners) {
      const exact = this.#at(splitTopic(ownerName));
      for (const owner of exact ? [exact] : this.#ownersNamed(ownerName)) {
        const isObject = !this.topics.instanceOf(owner);
        const sides: Side[] = isObject ? ["value", "instance"] : [isStatic ? "value" : "instance"];
        const topic = this.topics.member(owner, name, sides);
        if (topic) return topic;
      }
      const global = GLOBAL_OBJECTS.has(ownerName) && this.#at([name]);
      if (global) return global;
    }
  }

  /** The titles that may follow a path. */
  namesAfter(path: string[]): string[] {
    if (path.length === 0) return [...this.#globals.keys()];
    return this.topics.namesAfter(this.#at(path), path);
  }

  #at([title = "", ...rest]: string[]): Topic | undefined {
    const global = GLOBAL_OBJECTS.has(title) && rest.length > 0 && this.#at(rest);
    return global || this.topics.descend(this.topics.of(title, this.#globals.get(title)), rest);
  }

  /** The globals, and the members of the namespaces among them. */
  #owners(): Topic[] {
    const topics = this.topics;
    const owners = [...this.#globals].flatMap(([title, symbol]) => topics.of(title, symbol) ?? [])
      .filter(({ title }) => !GLOBAL_OBJECTS.has(title) && !title.startsWith('"'));
    for (const owner of owners) {
      if (!(owner.symbol.flags & topics.ts.SymbolFlags.Module)) continue;
      for (const symbol of topics.checker.getExportsOfModule(owner.symbol)) {
        const member = topics.of(`${owner.title}.${symbol.name}`, symbol);
        if (member) owners.push(member);
      }
    }
    return owners;
  }

  /** The built-ins whose last name is this one: `NumberFormat` finds `Intl.NumberFormat`. */
  #ownersNamed(name: string, normalize = (text: string): string => text): Topic[] {
    const ending = normalize(`.${name}`);
    return this.#owners().filter(({ title }) => normalize(`.${title}`).endsWith(ending));
  }

  /** Every member called `name`, best first. Mere types count only if nothing else does. */
  #membersNamed(name: string): Topic[] {
    const topics = this.topics;
    const owners = this.#owners().sort((a, b) => rank(a) - rank(b));
    const search = (candidates: Topic[]): Topic[] => {
      const found = candidates.flatMap((owner) =>
        (["instance", "value"] as const).flatMap((side) => topics.member(owner, name, [side]) ?? [])
      );
      return [...new Map(found.map((topic) => [topic.title, topic])).values()];
    };
    const onValues = search(owners.filter((owner) => topics.isValue(owner)));
    return onValues.length > 0 ? onValues : search(owners);
  }
}

function rank({ title }: Topic): number {
  const index = COMMON_OWNERS.indexOf(title);
  if (index >= 0) return index;
  return COMMON_OWNERS.length + (/\d\w*Array$/.test(title) ? 2 : title.includes(".") ? 1 : 0);
}
