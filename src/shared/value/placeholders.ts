import { types } from "../deno/native_types.ts";
import { UserError } from "../base/errors.ts";
import { className, isObjectPrototype } from "./classes.ts";
import { ID_LABEL, type PlaceholderNode } from "./tree.ts";

/** What `_any`, `_match` and `_near` return. */
export class Placeholder {
  readonly #node: PlaceholderNode;
  readonly #prototype: object | undefined;

  constructor(node: PlaceholderNode, prototype?: object) {
    this.#node = node;
    this.#prototype = prototype;
  }

  /** Whether a value is a real placeholder, whatever its prototype claims. */
  static is(value: object): value is Placeholder {
    return #node in value;
  }

  /** Its form in a tree. */
  get node(): PlaceholderNode {
    return this.#node;
  }

  /** For `_any`, the prototype of the class. */
  get classPrototype(): object | undefined {
    return this.#prototype;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const node = this.#node;
    if (node.kind === "any") return `_any(${node.name})`;
    if (node.kind === "match") return `_match(/${node.source}/${node.flags})`;
    return `_near(${node.value}, ${node.tolerance})`;
  }
}

/** What `_ordered` and `_partial` return: an expected value, and how to compare it. */
export class Marked {
  readonly #content: object;

  constructor(content: object, readonly mark: "ordered" | "partial") {
    this.#content = content;
  }

  static is(value: object): value is Marked {
    return #content in value;
  }

  get content(): object {
    return this.#content;
  }
}

/** `_ordered`: this value, with its keys, entries and members in this order, at any depth. */
export function ordered(value: unknown): Marked {
  if (typeof value === "object" && value !== null) return new Marked(value, "ordered");
  throw needs("_ordered needs an object, a Map or a Set", value);
}

/** `_partial`: any object that has these keys with these values, whatever else it has. */
export function partial(value: unknown): Marked {
  const isPlain = Object(value) === value && isObjectPrototype(Object.getPrototypeOf(value));
  if (isPlain && Reflect.ownKeys(value as object).length > 0) {
    return new Marked(value as object, "partial");
  }
  throw new UserError("_partial needs a plain object with some keys, as in _partial({ id: 1 }).");
}

/** `_any`: any value of this class or of a subclass. `matches.ts` explains the label. */
export function anyOf(type: unknown, label?: unknown): Placeholder {
  if (typeof type !== "function" || !type.prototype) {
    throw needs("_any needs a class, as in _any(String)", type);
  }
  const node: PlaceholderNode = { kind: "any", name: className(type.prototype) };
  if (typeof label === "string") {
    if (!ID_LABEL.test(label)) throw new UserError(`_any's label is "id1", "uid1" or the like.`);
    node.label = label;
  }
  return new Placeholder(node, type.prototype);
}

/** `_match`: any string in which the pattern is found. */
export function matching(pattern: unknown): Placeholder {
  if (!types.isRegExp(pattern)) throw needs("_match needs a RegExp, as in _match(/^id-/)", pattern);
  return new Placeholder({ kind: "match", source: pattern.source, flags: pattern.flags });
}

/** `_near`: any number at most `tolerance` away from `value`. */
export function near(value: unknown, tolerance: unknown): Placeholder {
  if (typeof value !== "number" || !Number.isFinite(value)) {
    throw needs("_near needs a finite number, as in _near(1.5, 0.01)", value);
  }
  if (typeof tolerance !== "number" || !Number.isFinite(tolerance) || tolerance < 0) {
    throw needs("_near needs a finite tolerance of 0 or more, as in _near(1.5, 0.01)", tolerance);
  }
  // Adding zero turns -0, which JSON cannot hold, into 0.
  return new Placeholder({ kind: "near", value: value + 0, tolerance: tolerance + 0 });
}

function needs(rule: string, value: unknown): UserError {
  let given = typeof value === "object" ? "an object" : `a ${typeof value}`;
  if (value === undefined) given = "nothing";
  if (value === null || typeof value === "number") given = String(value);
  return new UserError(`${rule}, but got ${given}.`);
}
