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
  if (found || wanted.line !== undefined) return found;
  // A method's `toString()` parses only inside a class.
  const file = await readOutline(`class Owner {\n${text}\n}`, "source.ts");
  const methods = topicsIn({ declaration: file.members![0] }, "", false)
    .filter(({ symbol }) => symbol[0].declaration.kind === "method" && text.endsWith("}"));
  return pick(methods, wanted);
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
    // A function's own text may lack the name that it was given.
    const unnamed = candidates.length > 0 && !nameOf(candidates[0]) &&
      { ...candidates[0], title: name ?? "" };
    return named.findLast((each) => each.isTopLevel) ?? named[0] ?? (unnamed || undefined);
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
