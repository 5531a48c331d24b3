import { messageOf, UserError } from "../base/errors.ts";
import {
  BOX_CLASSES,
  BUILTIN_CLASSES,
  globalClass,
  isBuiltin,
  NULL_PROTOTYPE,
  OBJECT_CREATE,
  USER_CLASS_PREFIX,
} from "./classes.ts";
import { hasPrivateState } from "./hidden_state.ts";
import { isNode, type ObjectNode, type SymbolNode, type Tree } from "./tree.ts";

/** Finds the prototype of one of the user's classes. */
export type FindClass = (name: string) => object | undefined;

/** Builds a live value. Throws a `UserError` for a part that only a program could make. */
export function fromTree(tree: Tree, findClass: FindClass = () => undefined): unknown {
  return new Builder(findClass).build(tree);
}

type Constructor = new (...args: unknown[]) => object;

class Builder {
  readonly #open: unknown[] = [];

  constructor(private readonly findClass: FindClass) {}

  build(tree: Tree): unknown {
    if (Array.isArray(tree)) return this.#filled([], tree);
    if (!isNode(tree)) return tree;
    const build = (item: Tree): unknown => this.build(item);
    switch (tree.kind) {
      case "undefined":
      case "hole":
        return undefined;
      case "number":
        return Number(tree.text);
      case "bigint":
        return BigInt(tree.text);
      case "symbol":
        return buildSymbol(tree);
      case "cycle":
        return this.#open.at(-tree.up);
      case "text":
        return explained(tree.name, () => buildText(tree.name, tree.text));
      case "list":
        return explained(tree.name, () => buildList(tree.name, tree.items.map(build)));
      case "set":
        return this.#filled(new Set(), tree);
      case "map":
        return this.#filled(new Map(), tree);
      case "object":
        return this.#object(tree);
      case "function":
      case "opaque":
        throw new UserError(`Cannot rebuild !${tree.kind} ${tree.name}: only its name is known.`);
      default:
        throw new UserError(`Cannot build a value from the placeholder !${tree.kind}.`);
    }
  }

  #filled(target: object, tree: Tree): object {
    this.#open.push(target);
    if (Array.isArray(tree)) {
      (target as unknown[]).length = tree.length;
      tree.forEach((item, at) => {
        if (!isNode(item) || item.kind !== "hole") (target as unknown[])[at] = this.build(item);
      });
    } else if (isNode(tree) && tree.kind === "set") {
      for (const member of tree.members) (target as Set<unknown>).add(this.build(member));
    } else if (isNode(tree) && tree.kind === "map") {
      for (const [key, value] of tree.entries) {
        (target as Map<unknown, unknown>).set(this.build(key), this.build(value));
      }
    }
    this.#open.pop();
    return target;
  }

  #object(node: ObjectNode): object {
    const { name, state } = node;
    const prototype = name === OBJECT_CREATE ? this.build(state ?? null) : this.#prototype(name);
    if (typeof prototype !== "object") {
      throw new UserError(`!${OBJECT_CREATE} needs an object under "=".`);
    }
    const isError = prototype === Error.prototype || prototype instanceof Error;
    const kind = Array.isArray(state) ? "array" : isNode(state) ? state.kind : undefined;
    let target: object = isError ? new Error() : {};
    if (kind === "array") target = [];
    else if (kind === "set") target = new Set();
    else if (kind === "map") target = new Map();
    else if (kind === "text" || kind === "list") target = this.build(state!) as object;
    else if (state !== undefined && name !== OBJECT_CREATE) throw privateState(name ?? "Object");
    this.#open.push(target);
    if (state !== undefined) this.#filled(target, state);
    for (const [saved, field] of node.fields) {
      const key = typeof saved === "string" ? saved : buildSymbol(saved);
      const isHidden = isError && ["name", "message", "cause", "errors"].includes(key as string);
      const value = this.build(field);
      const descriptor = { value, writable: true, configurable: true, enumerable: !isHidden };
      const isSet = Object.hasOwn(target, key)
        ? Reflect.set(target, key, value)
        : Reflect.defineProperty(target, key, descriptor);
      if (!isSet) throw new UserError(`Cannot set ${String(key)} on a ${name}.`);
    }
    this.#open.pop();
    return Object.setPrototypeOf(target, prototype);
  }

  #prototype(name: string | undefined): object | null {
    if (name === undefined) return Object.prototype;
    if (name === NULL_PROTOTYPE) return null;
    if (BUILTIN_CLASSES.has(name)) return globalClass(name)!.prototype;
    const bare = name.startsWith(USER_CLASS_PREFIX) ? name.slice(USER_CLASS_PREFIX.length) : name;
    const prototype = this.findClass(bare);
    if (!prototype) throw new UserError(`Cannot rebuild !${name}: no class ${bare} is in scope.`);
    for (let up = prototype; up && up !== Object.prototype; up = Object.getPrototypeOf(up)) {
      if (!isBuiltin(up) && hasPrivateState(up)) throw privateState(name);
    }
    return prototype;
  }
}

function privateState(name: string): UserError {
  return new UserError(`Cannot rebuild !${name}: only its class can set its private state.`);
}

function explained(name: string, build: () => object): object {
  try {
    return build();
  } catch (error) {
    throw new UserError(`This is not a valid ${name}: ${messageOf(error)}`);
  }
}

function buildSymbol({ scope, text }: SymbolNode): symbol {
  if (scope === "registered") return Symbol.for(text ?? "");
  return scope === "known" ? Reflect.get(Symbol, text ?? "") : Symbol(text);
}

function buildText(name: string, text: string): object {
  if (name === "RegExp") {
    const end = text.lastIndexOf("/");
    if (!text.startsWith("/") || end === 0) throw new Error("write it as /pattern/flags");
    return new RegExp(text.slice(1, end), text.slice(end + 1));
  }
  if (name === "Date" && text !== "Invalid Date" && Number.isNaN(Date.parse(text))) {
    throw new Error("write it as 2024-01-31T12:00:00.000Z");
  }
  const type = globalClass(name) as Constructor & { from(text: string): object };
  return name.startsWith("Temporal.") ? type.from(text) : new type(text);
}

function buildList(name: string, items: unknown[]): object {
  if (BOX_CLASSES.has(name)) {
    if (items.length !== 1 || typeof items[0] !== name.toLowerCase()) {
      throw new Error(`it holds exactly one ${name.toLowerCase()}`);
    }
    return Object(items[0]);
  }
  const type = globalClass(name) as Constructor;
  if (name === "DataView") return new DataView(new Uint8Array(items as number[]).buffer);
  if (!name.endsWith("ArrayBuffer")) return new type(items);
  const buffer = new type(items.length) as ArrayBuffer;
  new Uint8Array(buffer).set(items as number[]);
  return buffer;
}
