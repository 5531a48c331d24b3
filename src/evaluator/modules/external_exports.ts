// The exports of modules that irt has not compiled as ES modules: CommonJS, data and packages.
import { types } from "../../shared/deno/native_types.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";
import { ExportSlot } from "./export_slot.ts";
import { type Interop, type Lookup, ModuleExports, namespaceOwner } from "./module_exports.ts";

/** The slots of each `module.exports` or native namespace. The key null is the object itself. */
let slotsByObject = new WeakMap<object, Map<string | null, ExportSlot>>();
let exportsByObject = new WeakMap<object, ModuleExports>();

/** Makes later importers get new slots, so that those of one file do not outlive it. */
export function forgetExternalExports(): void {
  slotsByObject = new WeakMap();
  exportsByObject = new WeakMap();
}

function isObject(value: unknown): value is Namespace {
  return Object(value) === value;
}

function slotsOf(object: object): Map<string | null, ExportSlot> {
  return slotsByObject.getOrInsertComputed(object, () => new Map());
}

/** The slot of a member of what `require` has returned. With null, that of the value itself. */
export function requiredSlot(value: unknown, name: string | null): ExportSlot | undefined {
  const owner = namespaceOwner(value);
  if (owner) return name === null ? undefined : owner.slot(name);
  if (!isObject(value)) return undefined;
  const make = () => name === null ? ExportSlot.constant(value) : new ExportSlot(() => value[name]);
  return slotsOf(value).getOrInsertComputed(name, make);
}

/** Makes code that requires the replacement of a `module.exports` follow the original's slots. */
export function shareSlots(original: object, replacement: unknown): void {
  if (isObject(replacement)) slotsByObject.set(replacement, slotsOf(original));
}

/** An ES module that Deno has loaded. */
class NativeExports extends ModuleExports {
  constructor(readonly native: Namespace) {
    super();
  }

  names(): string[] {
    return Object.getOwnPropertyNames(this.native);
  }

  lookUp(name: string): Lookup {
    return name in this.native ? requiredSlot(this.native, name) : undefined;
  }
}

/** A `module.exports`, or the value of a data file. */
export class CommonJsExports extends ModuleExports {
  readonly #interop: Interop;
  readonly #views: Partial<Record<Interop, CommonJsExports>> = {};
  /** Node copies each value once. A getter is not called, since it may load more modules. */
  readonly #copied: PropertyDescriptorMap;
  readonly #slots = new Map<string, ExportSlot>();

  constructor(
    readonly value: unknown,
    { interop = "node" as Interop, isComplete = true, isBuiltIn = false } = {},
  ) {
    super();
    this.isComplete = isComplete;
    this.#interop = interop;
    this.#views[interop] = this;
    // No compiler treats these as CommonJS in an ES module.
    if (isBuiltIn) this.#views.compiler = this.#views.legacy = this;
    const copies = interop === "node" && isComplete && this.#hasNamedExports;
    this.#copied = copies ? Object.getOwnPropertyDescriptors(value) : {};
  }

  get #hasNamedExports(): boolean {
    return isObject(this.value) && !Array.isArray(this.value) && !ArrayBuffer.isView(this.value);
  }

  override seenBy(interop: Interop): ModuleExports {
    const { value, isComplete } = this;
    return this.#views[interop] ??= new CommonJsExports(value, { interop, isComplete });
  }

  names(): string[] {
    return [...new Set(["default", ...this.#hasNamedExports ? Object.keys(this.value!) : []])];
  }

  lookUp(name: string): Lookup {
    if (name === "default") {
      const members = Object(this.value);
      const hasOwnDefault = this.#interop !== "node" && members.__esModule && name in members;
      return hasOwnDefault ? requiredSlot(members, name) : this.#valueSlot;
    }
    if (!this.#has(name)) return this.isComplete ? undefined : "pending";
    const slot = requiredSlot(Object(this.value), name)!;
    const copied = Object.hasOwn(this.#copied, name) && this.#copied[name];
    if (!copied || !copied.enumerable || !("value" in copied)) return slot;
    return this.#slots.getOrInsertComputed(name, () => slot.snapshot(copied.value));
  }

  /** Its own keys, and also the members that it inherits or has gained since it loaded. */
  #has(name: string): boolean {
    const members = Object(this.value);
    return name !== "then" && !(name in Function.prototype)
      ? name in members
      : this.#hasNamedExports && Object.prototype.propertyIsEnumerable.call(members, name);
  }

  get #valueSlot(): ExportSlot {
    return requiredSlot(this.value, null) ??
      this.#slots.getOrInsertComputed("default", () => ExportSlot.constant(this.value));
  }

  override get namespaceSlot(): ExportSlot {
    const isCallable = this.#interop === "legacy" && typeof this.value === "function";
    return isCallable ? this.#valueSlot : super.namespaceSlot;
  }

  override get required(): unknown {
    return this.#valueSlot.value;
  }

  protected override createNamespace(): Namespace {
    const has = (key: PropertyKey): key is string => typeof key === "string" && this.#has(key);
    const otherMembers = new Proxy(Object.create(null), {
      has: (_, key) => has(key),
      get: (_, key) => has(key) ? Object(this.value)[key] : undefined,
    });
    return super.createNamespace(otherMembers);
  }
}

/** The object that `stub_module` was given. Without a `default`, it is its own default export. */
export class StandInExports extends ModuleExports {
  constructor(readonly members: object) {
    super();
  }

  names(): string[] {
    return Object.keys(this.members);
  }

  lookUp(name: string): Lookup {
    if (name in this.members && !(name in {})) return requiredSlot(this.members, name);
    return name === "default" ? requiredSlot(this.members, null) : undefined;
  }

  override get required(): unknown {
    return "default" in this.members ? super.required : this.members;
  }
}

/** The exports of a native namespace or a `module.exports`. Each importer gets the same ones. */
export function exportsOf(value: unknown, isBuiltIn = false): ModuleExports {
  if (!isObject(value)) return new CommonJsExports(value);
  return namespaceOwner(value) ?? exportsByObject.getOrInsertComputed(value, () => {
    if (!types.isModuleNamespaceObject(value)) return new CommonJsExports(value, { isBuiltIn });
    // Deno finds a CommonJS module's names by reading its text, and misses most.
    const wrapsCommonJs = "module.exports" in value && value["module.exports"] === value.default;
    return wrapsCommonJs ? exportsOf(value.default) : new NativeExports(value);
  });
}
