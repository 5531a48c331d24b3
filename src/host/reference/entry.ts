import { displayPath, fromFileUrl } from "../../shared/base/paths.ts";
import { type DeclarationKind, oneLine } from "./declaration.ts";
import type { Site } from "./modules.ts";
import { isType, type Symbols } from "./symbols.ts";

/** A signature and the JSDoc written for it. */
export interface Overload {
  signature: string;
  doc?: string;
}

/** All that `ri` knows about one name. */
export interface DocEntry {
  /** Such as `Array.prototype.map`. */
  title: string;
  kind: DeclarationKind;
  /** `file:line`, for what is declared in a file. */
  location?: string;
  overloads: Overload[];
  /** Names under headings such as "Static members". */
  members: { heading: string; names: string[] }[];
}

/** A symbol under the name that the user would type. */
export interface Topic {
  title: string;
  symbol: Site[];
}

/** Whether a symbol can be called with `new`. */
export async function isConstructor(symbols: Symbols, symbol: Site[]): Promise<boolean> {
  if (symbol.some(({ declaration }) => declaration.kind === "class")) return true;
  if ((await symbols.member(symbol, "value", "prototype")).length > 0) return true;
  const signatures = await symbols.member(symbol, "value", "");
  return signatures.some(({ declaration }) => declaration.kind === "constructor");
}

/** Gathers the signatures, the text and the members of a topic. */
export async function describe(symbols: Symbols, { title, symbol }: Topic): Promise<DocEntry> {
  const hasValue = !symbol.every(isType);
  const isClass = await isConstructor(symbols, symbol);
  const sites = [...symbol];
  for (const site of symbol) sites.push(...await symbols.typeOfTargets(site));
  sites.push(...await symbols.member(symbol, hasValue ? "value" : "instance", ""));
  const main = sites.find((site) => !isType(site) && site.declaration.kind !== "alias") ?? sites[0];

  const { kind } = main.declaration;
  return {
    title,
    kind: isClass && kind === "variable" ? "class" : kind === "alias" ? "variable" : kind,
    location: locationOf(main),
    overloads: overloadsOf(sites, title.slice(title.lastIndexOf(".") + 1)),
    members: await memberLists(symbols, symbol, isClass),
  };
}

async function memberLists(
  symbols: Symbols,
  symbol: Site[],
  isClass: boolean,
): Promise<DocEntry["members"]> {
  const own = await symbols.members(symbol, symbol.every(isType) ? "instance" : "value");
  const instance = isClass ? await symbols.members(symbol, "instance") : new Map();
  const names = (members: Map<string, Site[]>, areTypes: boolean): string[] =>
    [...members].filter(([, sites]) => sites.length > 0 && sites.every(isType) === areTypes)
      .map(([name]) => name).filter((name) => name && name !== "prototype").sort();
  return [
    { heading: isClass ? "Static members" : "Members", names: names(own, false) },
    { heading: "Instance members", names: names(instance, false) },
    { heading: "Types", names: names(own, true) },
  ].filter(({ names }) => names.length > 0);
}

function overloadsOf(sites: Site[], name: string): Overload[] {
  const overloads = new Map<string, Overload>();
  for (const [index, site] of sites.entries()) {
    const { kind, doc } = site.declaration;
    const prefix = kind === "constructor" ? `new ${name}` : kind === "call" ? name : "";
    const signature = prefix + site.declaration.signature;
    // The blocks of an interface or a namespace only add members: the first one speaks for all.
    const isBlock = kind === "interface" || kind === "namespace";
    if (!doc && (!signature || (kind === "namespace" && index > 0))) continue;
    const key = isBlock ? kind : oneLine(signature);
    if (!overloads.get(key)?.doc && (doc || !overloads.has(key))) {
      overloads.set(key, { signature, doc });
    }
  }
  return [...overloads.values()];
}

function locationOf({ url, declaration: { line } }: Site): string | undefined {
  if (!url?.startsWith("file:")) return url && `${url}:${line}`;
  return `${displayPath(fromFileUrl(url))}:${line}`;
}
