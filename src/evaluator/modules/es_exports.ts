import type { CompiledModule } from "../../shared/protocol/modules.ts";
import { ExportSlot } from "./export_slot.ts";
import { type Lookup, ModuleExports, type Visited } from "./module_exports.ts";

/** A module that another one re-exports from. Its exports are unknown until a package has run. */
export interface ExportSource {
  readonly exports: ModuleExports | undefined;
  readonly importer: { rules: { becomesCommonJs: boolean } };
}

/** The slots that ES modules of the project have declared. */
const ownSlots = new WeakSet<ExportSlot>();

/** The exports of an ES module of the project, resolved as the language specifies. */
export class EsExports extends ModuleExports {
  override isComplete = false;
  /** Its own exports, and the re-exports whose slots have been found. */
  readonly #slots = new Map<string, ExportSlot>();
  readonly #reexports: Map<string, [ExportSource, imported: string | null]>;
  readonly #stars: ExportSource[];

  constructor({ reexports, stars }: CompiledModule, sources: ExportSource[]) {
    super();
    this.#reexports = new Map(reexports.map(([name, at, from]) => [name, [sources[at], from]]));
    this.#stars = stars.map((at) => sources[at]);
  }

  declare(name: string, read: () => unknown): ExportSlot {
    const slot = this.#slots.getOrInsert(name, new ExportSlot(read));
    ownSlots.add(slot);
    return slot;
  }

  names(visited = new Set<ModuleExports>()): string[] {
    if (visited.has(this)) return [];
    visited.add(this);
    const starred = this.#stars.flatMap(({ exports }) => exports?.names(visited) ?? [])
      .filter((name) => name !== "default");
    return [...new Set([...this.#slots.keys(), ...this.#reexports.keys(), ...starred])];
  }

  lookUp(name: string, visited?: Visited): Lookup {
    const known = this.#slots.get(name);
    const reexport = this.#reexports.get(name);
    if (known || (!reexport && (name === "default" || this.#stars.length === 0))) return known;
    const search = visited ?? new Map();
    const asked = search.getOrInsertComputed(this, () => new Set());
    if (asked.has(name)) return undefined;
    asked.add(name);
    const found = reexport ? lookUpIn(...reexport, search) : this.#lookUpInStars(name, search);
    // Within another module's search the answer may lack what that search has already seen.
    if (typeof found === "object" && this.isComplete && !visited) this.#slots.set(name, found);
    return found;
  }

  #lookUpInStars(name: string, visited: Visited): Lookup {
    let result: Lookup;
    for (const source of this.#stars) {
      const found = lookUpIn(source, name, visited);
      if (found === "ambiguous") return found;
      if (typeof result !== "object") result = found ?? result;
      // Compiled to CommonJS, the first `export *` wins.
      else if (typeof found === "object" && !source.importer.rules.becomesCommonJs) {
        if (found !== result && !isSameValue(found, result)) return "ambiguous";
      }
    }
    return result;
  }
}

/** Two packages may pass on one binding, which irt cannot see behind their namespaces. */
function isSameValue(a: ExportSlot, b: ExportSlot): boolean {
  return !ownSlots.has(a) && !ownSlots.has(b) && a.value === b.value;
}

/** Looks for an export of an imported module. Null stands for its namespace. */
export function lookUpIn({ exports }: ExportSource, name: string | null, seen?: Visited): Lookup {
  if (!exports) return "pending";
  return name === null ? exports.namespaceSlot : exports.lookUp(name, seen);
}
