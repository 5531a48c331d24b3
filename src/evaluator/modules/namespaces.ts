import type { Namespace } from "../deno_internals.ts";

/**
 * How an importer sees CommonJS. To `node`, the default is always `module.exports`. To `compiler`,
 * as to TypeScript and bundlers, `__esModule` says that it has a default of its own. `legacy` is
 * that, and `import * as` gives a function as it is.
 */
export type Interop = "node" | "compiler" | "legacy";

/** A module that has loaded, in either of the forms that there are. */
export type Exports = { namespace: Namespace } | CommonJsExports;

/** Node's `module`, or a stand-in for it. */
export interface CommonJsExports {
  exports: unknown;
  /** False while it runs, which an importer in a cycle can see. */
  loaded: boolean;
}

const views = new WeakMap<CommonJsExports, Partial<Record<Interop, Namespace>>>();
const wholes = new WeakMap<Namespace, unknown>();
const facades = new WeakMap<Namespace, Namespace>();

/** Prints a namespace as one of Deno's own, with its getters as the values that they give. */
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

/** An object for a module's exports. */
export function createNamespace(prototype: object | null = null): Namespace {
  return Object.create(prototype, {
    [Symbol.toStringTag]: { value: "Module" },
    [Symbol.for("Deno.customInspect")]: { value: inspectNamespace },
  });
}

/** Gives a namespace its final exports, in the order of their names. */
export function fixNamespace(namespace: Namespace, exports: [string, PropertyDescriptor][]): void {
  for (const name of Object.keys(namespace)) delete namespace[name];
  for (const [name, descriptor] of exports.sort(([a], [b]) => a < b ? -1 : 1)) {
    Object.defineProperty(namespace, name, {
      ...descriptor,
      enumerable: true,
      configurable: false,
    });
  }
  Object.preventExtensions(namespace);
}

/** Finds the members that `module.exports` inherits, or gains later. */
function membersBehind(module: CommonJsExports): object {
  const has = (key: PropertyKey): boolean =>
    typeof key === "string" && key !== "then" && !(key in Function.prototype) &&
    key in Object(module.exports);
  return new Proxy(Object.create(null), {
    has: (_, key) => has(key),
    get: (_, key) => has(key) ? Object(module.exports)[key] : undefined,
  });
}

function viewOf(module: CommonJsExports, interop: Interop): Namespace {
  const members = Object(module.exports);
  const namespace = createNamespace(membersBehind(module));
  const readDefault = (): unknown => {
    const exports = Object(module.exports);
    const hasOwn = interop !== "node" && exports.__esModule && "default" in exports;
    return hasOwn ? exports.default : module.exports;
  };
  if (!module.loaded) {
    return Object.defineProperty(namespace, "default", { get: readDefault, configurable: true });
  }
  const isList = Array.isArray(members) || ArrayBuffer.isView(members) ||
    members !== module.exports;
  const names = isList ? [] : Object.keys(members).filter((name) => name !== "default");
  fixNamespace(namespace, [
    ["default", { value: readDefault() }],
    ...names.map((name): [string, PropertyDescriptor] => {
      // Node copies each value once. A getter is left until it is wanted, since it may load more.
      const own = interop === "node" && Object.getOwnPropertyDescriptor(members, name);
      return [name, own && "value" in own ? { value: own.value } : { get: () => members[name] }];
    }),
  ]);
  if (interop === "legacy" && typeof members === "function") wholes.set(namespace, members);
  return namespace;
}

/** What `import` sees of a module. */
export function namespaceOf(module: Exports, interop: Interop): Namespace {
  if (!("exports" in module)) return module.namespace;
  if (!module.loaded) return viewOf(module, interop);
  if (!views.has(module)) views.set(module, {});
  return views.get(module)![interop] ??= viewOf(module, interop);
}

/** What `import * as` binds. */
export function wholeOf(namespace: Namespace): unknown {
  return wholes.get(namespace) ?? namespace;
}

/** What `require` sees of a module. Compiled code must find `__esModule` to take its default. */
export function requiredValue(module: Exports): unknown {
  if ("exports" in module) return module.exports;
  const { namespace } = module;
  if ("module.exports" in namespace) return namespace["module.exports"];
  if (!("default" in namespace) || "__esModule" in namespace) return namespace;
  if (!facades.has(namespace)) {
    const facade = Object.defineProperty(createNamespace(), "__esModule", { value: true });
    fixNamespace(
      facade,
      Object.keys(namespace).map((name) => [name, { get: () => namespace[name] }]),
    );
    facades.set(namespace, facade);
  }
  return facades.get(namespace);
}

/** The error for a use of a name that a module lacks. Importing it is none, since it may be a type. */
export function missingExport(specifier: string, name: string): SyntaxError {
  return new SyntaxError(`The module "${specifier}" does not provide an export named "${name}"`);
}
