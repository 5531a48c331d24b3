import { shielded } from "../../shared/shield/shield.ts";
import type { ExportSlot } from "./export_slot.ts";
import { type Lookup, missingExport } from "./module_exports.ts";
import type { ImportRules } from "./project_resolver.ts";

/** The import declaration that a name comes from. */
export interface ImportSource {
  readonly specifier: string;
  /** Whether the imported module has finished running. Only a cycle can see one that has not. */
  readonly hasRun: boolean;
  readonly importer: { rules: ImportRules };
  /** Null stands for the namespace. */
  lookUp(name: string | null): Lookup;
}

/** One name that a module imports. Compiled code reads `v`. */
export class ImportedName {
  readonly #source: ImportSource;
  readonly #exported: string | null;
  #slot: ExportSlot | undefined;

  constructor(source: ImportSource, exported: string | null) {
    this.#source = source;
    this.#exported = exported;
  }

  get v(): unknown {
    const slot = this.#slot ?? shielded(() => this.#find());
    try {
      return slot?.value;
    } catch (error) {
      // In code that is compiled to CommonJS, a name that is not yet set is undefined.
      if (error instanceof ReferenceError && this.#source.importer.rules.becomesCommonJs) {
        return undefined;
      }
      throw error;
    }
  }

  /** What `typeof` reads, and what an assignment writes to. */
  get peek(): unknown {
    try {
      return this.v;
    } catch (error) {
      // Decorator metadata asks `typeof` of types, and of classes in a cycle.
      if (error instanceof ReferenceError && !this.#source.importer.rules.emitsMetadata) {
        throw error;
      }
      return undefined;
    }
  }

  set peek(_value: unknown) {
    throw new TypeError("Assignment to constant variable.");
  }

  #find(): ExportSlot | undefined {
    const { specifier, hasRun, importer } = this.#source;
    const name = this.#exported;
    const found = this.#source.lookUp(name);
    if (typeof found === "object") {
      if (hasRun) this.#keep(found);
      return found;
    }
    if (found !== "pending") throw missingExport(specifier, name!, found);
    if (importer.rules.becomesCommonJs) return undefined;
    throw new ReferenceError(`Cannot access '${name ?? specifier}' before initialization`);
  }

  /** A constant becomes a plain property, which V8 reads as fast as a variable. */
  #keep(slot: ExportSlot): void {
    this.#slot = slot;
    if (!slot.isConstant) return;
    const set = (value: unknown): unknown =>
      Object.defineProperty(this, "v", { value, configurable: true });
    set(slot.value);
    slot.follow(set);
  }
}
