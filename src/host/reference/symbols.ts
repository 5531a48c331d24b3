import { type Declaration, type Reference, WHOLE_MODULE } from "./declaration.ts";
import { Modules, type Site } from "./modules.ts";

/** Whose members are wanted: those of a value itself, or those of its instances. */
export type Side = "value" | "instance";

/** The steps that led here. Taking one of them again would be a cycle. */
type Trail = readonly { declaration: Declaration; purpose: string }[];

function hasStep(trail: Trail, declaration: Declaration, purpose: string): boolean {
  return trail.some((step) => step.declaration === declaration && step.purpose === purpose);
}

/** Follows names through imports, exports, types and base classes, without a type checker. */
export class Symbols {
  readonly modules: Modules = new Modules();

  /** The members of a symbol, with aliases followed: all of them, or those called `name`. */
  async members(
    symbol: Site[],
    side: Side,
    name?: string,
    trail: Trail = [],
  ): Promise<Map<string, Site[]>> {
    const declared = await this.#declaredMembers(symbol, side, name, trail);
    const members = new Map<string, Site[]>();
    for (const [key, sites] of Map.groupBy(declared, (site) => site.declaration.name)) {
      if (key !== WHOLE_MODULE) members.set(key, await this.follow(sites, trail));
    }
    return members;
  }

  /** The declarations of one member. The name `""` gives call and constructor signatures. */
  async member(symbol: Site[], side: Side, name: string, trail: Trail = []): Promise<Site[]> {
    const found = (await this.members(symbol, side, name, trail)).get(name) ?? [];
    if (found.length > 0 || name !== "default") return found;
    // The default import of a CommonJS module is the module.
    return await this.wholeValue(
      symbol.filter((site) => site.declaration.kind === "module"),
      trail,
    );
  }

  /** What a module's `export =` names, or else the symbol itself. */
  async wholeValue(symbol: Site[], trail: Trail = []): Promise<Site[]> {
    const whole = symbol.flatMap((site) => this.modules.declaredIn(site, "exports", WHOLE_MODULE));
    const value = await this.follow(whole, trail);
    return value.length > 0 ? value : symbol;
  }

  /** Replaces each alias with what it names. One that leads nowhere stays, if it says anything. */
  async follow(sites: Site[], trail: Trail = []): Promise<Site[]> {
    const found = new Map<Declaration, Site>();
    for (const site of sites) {
      const { declaration } = site;
      if (declaration.kind !== "alias") found.set(declaration, site);
      if (declaration.kind !== "alias" || hasStep(trail, declaration, "follow")) continue;
      const [link] = declaration.links ?? [];
      const onward = [...trail, { declaration, purpose: "follow" }];
      const targets = link ? await this.#resolve(link, site, onward) : [];
      if (declaration.doc || (targets.length === 0 && declaration.signature)) {
        found.set(declaration, site);
      }
      for (const target of targets) found.set(target.declaration, target);
    }
    return [...found.values()];
  }

  /** What a variable declared as `typeof other` stands for. */
  async typeOfTargets(site: Site): Promise<Site[]> {
    const { kind, links = [] } = site.declaration;
    if ((kind !== "variable" && kind !== "property") || links.length !== 1) return [];
    return links[0].instance ? [] : await this.#resolve(links[0], site, []);
  }

  async #resolve({ from, path }: Reference, site: Site, trail: Trail): Promise<Site[]> {
    let symbol: Site[];
    if (from === undefined) symbol = await this.#lookUp(path[0], site, trail);
    else {
      const module = await this.modules.import(from, site);
      symbol = module ? [module] : [];
      if (path.length === 0) return await this.wholeValue(symbol, trail);
    }
    let side: Side = "value";
    for (const name of from === undefined ? path.slice(1) : path) {
      if (name !== "prototype") symbol = await this.member(symbol, side, name, trail);
      side = name === "prototype" ? "instance" : "value";
    }
    return symbol;
  }

  async #lookUp(name: string, site: Site, trail: Trail): Promise<Site[]> {
    for (let scope = site.parent; scope; scope = scope.parent) {
      if (!scope.declaration.exports) continue;
      const found = this.modules.declaredIn(scope, "members", name)
        .filter(({ declaration }) => declaration !== site.declaration);
      if (found.length > 0) return await this.follow(found, trail);
    }
    return this.modules.declaredIn(await this.modules.globals(), "members", name);
  }

  async #declaredMembers(
    symbol: Site[],
    side: Side,
    name: string | undefined,
    trail: Trail,
  ): Promise<Site[]> {
    const purpose = `${side} ${name}`;
    const sites = symbol.filter(({ declaration }) => !hasStep(trail, declaration, purpose));
    const members = sites.flatMap((site) => this.#ownMembers(site, side, name));
    const names = new Set(members.map(({ declaration }) => declaration.name));
    for (const site of sites) {
      const onward = [...trail, { declaration: site.declaration, purpose }];
      for await (const inherited of this.#inheritedMembers(site, side, name, names, onward)) {
        members.push(...inherited.filter(({ declaration }) => !names.has(declaration.name)));
        for (const { declaration } of inherited) names.add(declaration.name);
      }
    }
    return members;
  }

  #ownMembers(site: Site, side: Side, name: string | undefined): Site[] {
    const { kind, exports } = site.declaration;
    if (exports) return side === "value" ? this.modules.declaredIn(site, "exports", name) : [];
    const members = this.modules.declaredIn(site, "members", name);
    if (kind !== "class") return isType(site) === (side === "instance") ? members : [];
    return members.filter(({ declaration: { isStatic, kind } }) =>
      (isStatic || kind === "constructor") === (side === "value")
    );
  }

  /** Yields the members from each base, type and `export *`, until `name` is among `names`. */
  async *#inheritedMembers(
    site: Site,
    side: Side,
    name: string | undefined,
    names: Set<string>,
    trail: Trail,
  ): AsyncGenerator<Site[]> {
    const { kind, links = [], stars = [] } = site.declaration;
    const isDone = (): boolean => name !== undefined && names.has(name);
    if (kind === "alias" || isDone() || (isType(site) && side === "value")) return;
    if (kind === "module") {
      const value = await this.wholeValue([site], trail);
      yield await this.#declaredMembers(value, side, name, trail);
    }
    for (const link of links) {
      const isVariable = kind !== "class" && !isType(site);
      if (isDone() || (isVariable && link.instance && side === "instance")) continue;
      const targetSide = kind === "interface" || link.instance
        ? "instance"
        : kind === "type"
        ? "value"
        : side;
      const targets = await this.#resolve(link, site, trail);
      yield await this.#declaredMembers(targets, targetSide, name, trail);
    }
    // In an index of hundreds of files, the one named after the export usually has it.
    const isLikely = (specifier: string): number => Number(specifier.includes(`/${name}.`));
    for (const specifier of stars.toSorted((a, b) => isLikely(b) - isLikely(a))) {
      if (isDone() || name === "default" || name === "") return;
      const module = await this.modules.import(specifier, site);
      const members = await this.#declaredMembers(module ? [module] : [], side, name, trail);
      yield members.filter(({ declaration }) => declaration.name !== "default");
    }
  }
}

/** Whether a declaration exists only for the type checker. */
export function isType({ declaration: { kind } }: Site): boolean {
  return kind === "interface" || kind === "type";
}
