import { shielded } from "../../shared/shield/shield.ts";

const { hasOwn } = Object;

/** Where a name is looked up while its scope has not declared it. */
export interface EnclosingNames {
  has(name: string): boolean;
  get(name: string): unknown;
  set(name: string, value: unknown): void;
}

/**
 * Holds one name of a scope. Compiled code reads and writes `v`. Once the name is declared that is
 * a plain property, as fast as a variable; until then it is an accessor on the prototype.
 */
class Cell$irt {
  /** Whether a function uses the name, and so may read or write it at any time. */
  isCaptured = false;
  /** The getter of an import that its module lacks. Decorator metadata asks `typeof` of types. */
  missingImport: (() => never) | undefined;
  #hasOwnShape = false;

  constructor(readonly name: string, readonly enclosing: EnclosingNames) {}

  get v(): unknown {
    return this.enclosing.get(this.name);
  }

  set v(value: unknown) {
    this.enclosing.set(this.name, value);
  }

  get declared(): boolean {
    return hasOwn(this, "v");
  }

  /** Whether a loop may keep the value in a local while it runs. */
  get canCacheInLocal(): boolean {
    return !this.isCaptured && shielded(() => this.save()?.writable === true);
  }

  /** The value for `typeof`, which an unknown name must not make throw. */
  get peek(): unknown {
    if (!this.declared && !this.enclosing.has(this.name)) return undefined;
    return this.missingImport && shielded(() => this.save()?.get) === this.missingImport
      ? undefined
      : this.v;
  }

  set const(value: unknown) {
    shielded(() => this.restore({ value, writable: false }));
  }

  set let(value: unknown) {
    shielded(() => this.#declareVariable(value));
  }

  #declareVariable(value: unknown): void {
    // V8 stores a number unboxed only in a field that no object of the same shape uses otherwise.
    if (typeof value === "number" && !this.#hasOwnShape && !this.declared) {
      Object.setPrototypeOf(this, Object.create(Object.getPrototypeOf(this)));
      this.#hasOwnShape = true;
    }
    this.restore({ value, writable: true });
  }

  /** Declares the name as a constant that follows a module's export. */
  follow(get: () => unknown): void {
    this.restore({ get, set: refuseAssignment });
  }

  /** Returns the current declaration, for `restore`. */
  save(): PropertyDescriptor | undefined {
    return Object.getOwnPropertyDescriptor(this, "v");
  }

  restore(declaration: PropertyDescriptor | undefined): void {
    if (declaration) Object.defineProperty(this, "v", { ...declaration, configurable: true });
    else Reflect.deleteProperty(this, "v");
  }

  /** Lets V8 fold a global such as `Math` into a hot loop, which a lookup by name would not. */
  readGlobalDirectly(): void {
    const { name } = this;
    if (!globalReaders.has(name)) {
      const get = new Function(`return ${name}`) as () => unknown;
      const { set } = Object.getOwnPropertyDescriptor(Cell$irt.prototype, "v")!;
      globalReaders.set(name, Object.create(Cell$irt.prototype, { v: { get, set } }));
    }
    Object.setPrototypeOf(this, globalReaders.get(name)!);
  }
}

// V8 names the class when a constant is assigned to, and `cleanMessage` knows this name.
export { Cell$irt as Cell };

const globalReaders = new Map<string, Cell$irt>();

function refuseAssignment(): never {
  throw shielded(() => new TypeError("Assignment to constant variable."));
}
