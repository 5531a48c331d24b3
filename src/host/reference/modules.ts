import { loadBuiltinIndex } from "./builtin_index.ts";
import { type Declaration, WHOLE_MODULE } from "./declaration.ts";
import { readCachedModule } from "./deno_cache.ts";
import { filesForImport } from "./module_files.ts";
import { readOutline } from "./read_outline.ts";

/** A declaration in its place. */
export interface Site {
  declaration: Declaration;
  parent?: Site;
  /** The file that holds it; built-in declarations have none. */
  url?: string;
}

const byName = new WeakMap<Declaration[], Map<string, Declaration[]>>();

/** Loads the modules that one look-up reaches. The next look-up sees the user's edits. */
export class Modules {
  readonly #files = new Map<string, Promise<Site | undefined>>();
  /** The `declare module "./other"` blocks that add members to a module or a namespace. */
  readonly #augmentations = new Map<Declaration, Site[]>();

  async globals(): Promise<Site> {
    return { declaration: await loadBuiltinIndex() };
  }

  /** The members or the exports written in `site` or added to it; only `name`, if given. */
  declaredIn(site: Site, list: "members" | "exports", name?: string): Site[] {
    const { declaration, url } = site;
    const own = named(declaration[list] ?? [], name)
      .map((each): Site => ({ declaration: each, parent: site, url }));
    const added = (this.#augmentations.get(declaration) ?? []).flatMap((block) => {
      const parent = { ...block, declaration };
      return named(block.declaration.members ?? [], name)
        .map((each): Site => ({ declaration: each, parent, url: block.url }));
    });
    return [...own, ...added];
  }

  /** The module that an import at `site` names. */
  async import(specifier: string, site: Site): Promise<Site | undefined> {
    let file = site;
    while (file.parent) file = file.parent;
    const [url] = file.url ? filesForImport(specifier, file.url) : [];
    return this.#ambient(file, specifier) ?? (url ? await this.load(url, specifier) : undefined);
  }

  /** The module in a file, or the `declare module` block there that `specifier` names. */
  async load(url: string, specifier: string): Promise<Site | undefined> {
    if (!this.#files.has(url)) this.#files.set(url, this.#loadAugmented(url));
    const file = await this.#files.get(url);
    if (!file || file.declaration.exports?.length) return file;
    return this.#ambient(file, specifier) ?? file;
  }

  #ambient(file: Site, specifier: string): Site | undefined {
    return this.declaredIn(file, "members", JSON.stringify(specifier))[0];
  }

  async #loadAugmented(url: string): Promise<Site | undefined> {
    const file = await readFile(url);
    if (!file) return undefined;
    const blocks: Site[] = [];
    for (const path of file.declaration.references ?? []) {
      const other = await readFile(new URL(path, url).href);
      for (const block of other ? this.declaredIn(other, "members") : []) {
        const { kind, name } = block.declaration;
        if (kind !== "module" || !name.startsWith('".')) continue;
        if (filesForImport(JSON.parse(name), block.url!)[0] === url) blocks.push(block);
      }
    }
    const whole = this.declaredIn(file, "exports", WHOLE_MODULE)[0]?.declaration.links?.[0].path[0];
    const namespace = this.declaredIn(file, "members", whole ?? "")
      .find(({ declaration }) => declaration.kind === "namespace");
    this.#augmentations.set((namespace ?? file).declaration, blocks);
    return file;
  }
}

/** The evaluator names the file, so it may be a device or a pipe that never ends. */
function readLocal(url: URL): { url: URL; text: string } | undefined {
  try {
    return Deno.statSync(url).isFile ? { url, text: Deno.readTextFileSync(url) } : undefined;
  } catch {
    return undefined;
  }
}

async function readFile(href: string): Promise<Site | undefined> {
  const url = new URL(href);
  const source = url.protocol === "file:" ? readLocal(url) : await readCachedModule(url);
  return source &&
    { declaration: await readOutline(source.text, source.url.pathname), url: source.url.href };
}

function named(list: Declaration[], name: string | undefined): Declaration[] {
  if (name === undefined) return list;
  if (!byName.has(list)) byName.set(list, Map.groupBy(list, (each) => each.name));
  return byName.get(list)!.get(name) ?? [];
}
