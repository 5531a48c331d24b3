import { types } from "../base/native_types.ts";
import { UserError } from "../base/user_error.ts";
import { className } from "./classes.ts";
import type { PlaceholderNode } from "./tree.ts";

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

/** Holds an expected value in which order counts. */
export class Ordered {
  readonly #content: unknown;

  constructor(content: unknown) {
    this.#content = content;
  }

  static is(value: object): value is Ordered {
    return #content in value;
  }

  get content(): unknown {
    return this.#content;
  }
}

/** `_ordered`: this value, with its keys, entries and members in this order, at any depth. */
export function ordered(value: unknown): Ordered {
  if (typeof value === "object" && value !== null) return new Ordered(value);
  throw new UserError(`_ordered needs an object, a Map or a Set, but got ${describe(value)}.`);
}

/** `_any`: any value of this class or of a subclass. */
export function anyOf(type: unknown): Placeholder {
  if (typeof type !== "function" || !type.prototype) {
    throw new UserError(`_any needs a class, as in _any(String), but got ${describe(type)}.`);
  }
  return new Placeholder({ kind: "any", name: className(type.prototype) }, type.prototype);
}

/** `_match`: any string in which the pattern is found. */
export function matching(pattern: unknown): Placeholder {
  if (!types.isRegExp(pattern)) {
    throw new UserError(
      `_match needs a RegExp, as in _match(/^id-/), but got ${describe(pattern)}.`,
    );
  }
  return new Placeholder({ kind: "match", source: pattern.source, flags: pattern.flags });
}

/** `_near`: any number at most `tolerance` away from `value`. */
export function near(value: unknown, tolerance: unknown): Placeholder {
  if (typeof value !== "number" || !Number.isFinite(value)) {
    throw new UserError(
      `_near needs a finite number, as in _near(1.5, 0.01), but got ${describe(value)}.`,
    );
  }
  if (typeof tolerance !== "number" || !Number.isFinite(tolerance) || tolerance < 0) {
    throw new UserError(
      `_near needs a finite tolerance of 0 or more, as in _near(1.5, 0.01), but got ${
        describe(tolerance)
      }.`,
    );
  }
  // Adding zero turns -0, which JSON cannot hold, into 0.
  return new Placeholder({ kind: "near", value: value + 0, tolerance: tolerance + 0 });
}

function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (value === null || typeof value === "number") return String(value);
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
