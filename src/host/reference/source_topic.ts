import type { Declaration } from "./declaration.ts";
import type { Topic } from "./entry.ts";
import type { Site } from "./modules.ts";
import { readOutline } from "./read_outline.ts";

/**
 * The declaration in a source text that has this name, is at this line, or both. With neither, or
 * among several of one name, it is the last one at the top level.
 */
export async function sourceTopic(
  text: string,
  wanted: { name?: string; line?: number },
): Promise<Topic | undefined> {
  const found = pick(topicsIn({ declaration: await readOutline(text, "source.ts") }, ""), wanted);
  return found ?? (wanted.line === undefined ? await loneFunction(text, wanted.name) : undefined);
}

/** Reads what `toString()` gives for an anonymous function or a method: neither is a statement. */
async function loneFunction(text: string, name = ""): Promise<Topic | undefined> {
  const first = async (source: string): Promise<Declaration | undefined> =>
    (await readOutline(source, "source.ts")).members?.[0];
  const value = await first(`const anonymous = ${text}`);
  if ((value?.kind === "function" || value?.kind === "class") && !await first(text).then(hasName)) {
    const signature = value.signature.replace("anonymous", () => name);
    return { title: name, symbol: [{ declaration: { ...value, signature } }] };
  }
  const method = (await first(`class Owner {\n${text}\n}`))?.members?.[0];
  if (method?.kind !== "method" || (name && method.name !== name)) return undefined;
  return { title: method.name, symbol: [{ declaration: method }] };
}

function hasName(declaration: Declaration | undefined): boolean {
  return declaration !== undefined && declaration.name !== "default";
}

interface Candidate extends Topic {
  isTopLevel: boolean;
}

function pick(
  candidates: Candidate[],
  { name, line }: { name?: string; line?: number },
): Topic | undefined {
  const nameOf = ({ symbol }: Topic): string => symbol[0].declaration.name;
  const named = candidates.filter((each) => !name || nameOf(each) === name || each.title === name);
  if (line === undefined) {
    return named.findLast((each) => each.isTopLevel) ?? (name ? named[0] : undefined);
  }
  const covers = ({ symbol }: Topic): boolean =>
    symbol.some(({ declaration }) => declaration.line <= line && line <= declaration.endLine);
  const start = ({ symbol }: Topic): number => symbol[0].declaration.line;
  const innermost = (topics: Topic[]): Topic | undefined =>
    topics.filter(covers).sort((a, b) => start(b) - start(a))[0];
  return innermost(named) ?? (name ? named.at(-1) : undefined) ?? innermost(candidates);
}

function topicsIn(owner: Site, prefix: string, isTopLevel = true): Candidate[] {
  const { members = [], exports = [], nested = [], kind } = owner.declaration;
  const sitesOf = (list: Declaration[]): Site[] =>
    list.filter(({ signature, kind }) => signature && kind !== "constructor" && kind !== "call")
      .map((declaration) => ({ declaration, parent: owner }));
  const candidates = (symbol: Site[], topLevel: boolean): Candidate[] => {
    const { name, isStatic } = symbol[0].declaration;
    const title = prefix + (prefix && kind === "class" && !isStatic ? "prototype." : "") + name;
    const inner = symbol.flatMap((site) => topicsIn(site, `${title}.`, false));
    return [{ title, symbol, isTopLevel: topLevel }, ...inner];
  };
  return [
    ...groupOverloads(sitesOf([...members, ...exports])).flatMap((symbol) =>
      candidates(symbol, isTopLevel)
    ),
    ...sitesOf(nested).flatMap((site) => candidates([site], false)),
  ];
}

/** Keeps overloads together, and apart from a later declaration that replaces them. */
function groupOverloads(sites: Site[]): Site[][] {
  const groups: Site[][] = [];
  for (const site of sites) {
    const previous = groups.at(-1)?.at(-1)?.declaration;
    if (previous?.isOverload && previous.name === site.declaration.name) groups.at(-1)!.push(site);
    else groups.push([site]);
  }
  return groups;
}
