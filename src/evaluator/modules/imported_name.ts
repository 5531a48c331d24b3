import { shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Namespace } from "../deno_internals.ts";
import { missingExport, wholeOf } from "./namespaces.ts";

/** Where an imported name gets its value. */
export interface ImportSource {
  readonly specifier: string;
  /** None until a module that is not the project's has run, which only a cycle can notice. */
  readonly namespace: Namespace | undefined;
  /** Whether the importer would be compiled to CommonJS, where a name that is not set is undefined. */
  readonly isLenient: boolean;
  /** Whether the namespace has stopped gaining names. */
  readonly isComplete: boolean;
}

/** One name that a module imports. Compiled code reads `v`, which soon becomes a plain property. */
export class ImportedName {
  readonly #source: ImportSource;
  readonly #exported: string | null;
  #read = (): unknown => shielded(() => this.#find());

  constructor(source: ImportSource, exported: string | null) {
    this.#source = source;
    this.#exported = exported;
  }

  get v(): unknown {
    return this.#read();
  }

  set v(_value: unknown) {
    throw new TypeError("Assignment to constant variable.");
  }

  /** The value for `typeof`. Decorator metadata asks that of types, and of classes in a cycle. */
  get peek(): unknown {
    try {
      return this.v;
    } catch {
      return undefined;
    }
  }

  #find(): unknown {
    const { namespace, specifier, isLenient, isComplete } = this.#source;
    const name = this.#exported;
    if (!isComplete) return this.#findEarly(namespace, isLenient);
    if (name === null) return this.#keep(wholeOf(namespace!));
    if (!(name in namespace!)) {
      // CommonJS may gain the name later.
      if (isLenient && Object.getPrototypeOf(namespace)) return undefined;
      throw missingExport(specifier, name);
    }
    const own = Object.getOwnPropertyDescriptor(namespace, name);
    if (own?.writable === false) return this.#keep(own.value);
    this.#read = own?.get ?? ((): unknown => namespace![name]);
    return unshielded(() => this.#read());
  }

  #findEarly(namespace: Namespace | undefined, isLenient: boolean): unknown {
    const name = this.#exported;
    try {
      if (namespace) return name === null ? namespace : namespace[name];
      throw new ReferenceError(`Cannot access '${name}' before initialization`);
    } catch (error) {
      if (isLenient && error instanceof ReferenceError) return undefined;
      throw error;
    }
  }

  #keep(value: unknown): unknown {
    Object.defineProperty(this, "v", { value });
    return value;
  }
}
