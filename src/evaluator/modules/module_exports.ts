import type { Namespace } from "../../shared/deno/runtime.ts";
import { shielded } from "../../shared/shield/shield.ts";
import { ExportSlot } from "./export_slot.ts";

/**
 * How an importer sees CommonJS. To `node`, the default is always `module.exports`. To `compiler`,
 * as to TypeScript and bundlers, `__esModule` says that it has a default of its own. `legacy` is
 * the same, except that `import * as` of a function gives that function.
 */
export type Interop = "node" | "compiler" | "legacy";

/**
 * The result of looking for an export. `ambiguous` means that two `export *` give the name, and
 * `pending` that a module which has yet to run may give it.
 */
export type Lookup = ExportSlot | "ambiguous" | "pending" | undefined;

/** The names that one search has asked each module for. It stops a cycle of re-exports. */
export type Visited = Map<ModuleExports, Set<string>>;

const owners = new WeakMap<object, ModuleExports>();

/** The exports behind a namespace object that irt has made. */
export function namespaceOwner(value: unknown): ModuleExports | undefined {
  return owners.get(value as object);
}

/** Prints a namespace as one of Deno's own, with the values of its getters. */
function inspectNamespace(this: Namespace, inspect: typeof Deno.inspect, options: object): string {
  const values = {} as Namespace;
  for (const name of Object.keys(this)) {
    try {
      values[name] = this[name];
    } catch {
      Object.defineProperty(values, name, Object.getOwnPropertyDescriptor(this, name)!);
    }
  }
  return `[Module: null prototype] ${inspect(values, options)}`;
}

/** The exports of a loaded module of any kind, as importers see them. */
export abstract class ModuleExports {
  /** False while a module in a cycle may still add names. */
  isComplete = true;
  #namespace: Namespace | undefined;
  #namespaceSlot: ExportSlot | undefined;
  #withEsModuleFlag: Namespace | undefined;

  /** The names that it may export. Some may turn out to be types, or ambiguous. */
  abstract names(visited?: Set<ModuleExports>): string[];
  abstract lookUp(name: string, visited?: Visited): Lookup;

  slot(name: string): ExportSlot | undefined {
    const found = this.lookUp(name);
    return typeof found === "object" ? found : undefined;
  }

  /** The same module for an importer with some interop rule. Only CommonJS differs. */
  seenBy(_interop: Interop): ModuleExports {
    return this;
  }

  get namespace(): Namespace {
    if (!this.#namespace || Object.isExtensible(this.#namespace)) {
      this.#namespace = this.#fill(this.#namespace ?? this.createNamespace());
    }
    return this.#namespace;
  }

  /** What `import * as` binds. */
  get namespaceSlot(): ExportSlot {
    // It is made at its first use, since a module may export its own namespace.
    let namespace: Namespace | undefined;
    this.#namespaceSlot ??= new ExportSlot(() => namespace ??= shielded(() => this.namespace));
    return Object.assign(this.#namespaceSlot, { isConstant: true });
  }

  /** What `require` returns. Compiled code needs `__esModule` to find the default export. */
  get required(): unknown {
    const chosen = this.slot("module.exports");
    if (chosen) return chosen.value;
    if (!this.slot("default") || this.slot("__esModule")) return this.namespace;
    return this.#withEsModuleFlag ??= this.#fill(
      Object.defineProperty(this.createNamespace(), "__esModule", { value: true }),
    );
  }

  /** Says that the names are final. A namespace that a cycle has taken early gets the rest. */
  complete(): void {
    this.isComplete = true;
    for (const made of [this.#namespace, this.#withEsModuleFlag]) if (made) this.#fill(made);
  }

  protected createNamespace(prototype: object | null = null): Namespace {
    const namespace = Object.create(prototype, {
      [Symbol.toStringTag]: { value: "Module" },
      [Symbol.for("Deno.customInspect")]: { value: inspectNamespace },
    });
    owners.set(namespace, this);
    return namespace;
  }

  #fill(namespace: Namespace): Namespace {
    if (!Object.isExtensible(namespace)) return namespace;
    const found = this.names().sort().map((name) => ({ name, slot: this.lookUp(name) }));
    const isFinal = this.isComplete || !found.some(({ slot }) => slot === "pending") &&
        this.lookUp("") !== "pending";
    for (const name of Object.keys(namespace)) delete namespace[name];
    for (const { name, slot } of found) {
      if (slot === undefined || slot === "ambiguous") continue;
      const get = slot === "pending" ? () => this.slot(name)?.value : () => slot.value;
      Object.defineProperty(namespace, name, { get, enumerable: true, configurable: !isFinal });
    }
    return isFinal ? Object.preventExtensions(namespace) : namespace;
  }
}

/** The error for a name that a module does not export, or exports twice through `export *`. */
export function missingExport(specifier: string, name: string, found?: Lookup): SyntaxError {
  const fault = found === "ambiguous"
    ? "contains conflicting star exports for the name"
    : "does not provide an export named";
  return new SyntaxError(`The module "${specifier}" ${fault} "${name}"`);
}
