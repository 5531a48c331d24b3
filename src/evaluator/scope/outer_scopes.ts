import { orUndefined } from "../../shared/base/errors.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import { findProperty, ownNames, prototypeChain } from "../reflection/reflection.ts";
import { Scope } from "./scope.ts";
import { textOrEmpty } from "../../shared/base/files.ts";

/** Access to a function's local variables. Without `names`, they are found by trying each. */
export interface Locals {
  names?: string[];
  /** The function's file, whose words are the names worth trying. */
  file?: string;
  /** The names worth trying, where those are known. */
  candidates?: string[];
  evaluate(code: string): unknown;
}

/** A scope that reads and assigns a caller's locals, and keeps its own declarations to itself. */
export function bindingScope({ names, file, candidates, evaluate }: Locals, parent?: Scope): Scope {
  const wordsOfFile = () => [...new Set(file && textOrEmpty(file).match(/[\p{ID_Continue}$]+/gu))];
  const has = (name: string): boolean => {
    if (names) return names.includes(name);
    if (!isVariableName(name)) return false;
    try {
      const value = evaluate(name);
      return !(name in globalThis) || !Object.is(value, Reflect.get(globalThis, name));
    } catch (error) {
      return !/is not defined$/.test(String(error));
    }
  };
  return new Scope({
    parent,
    evaluate,
    // `this` throws in a constructor that has not yet called `super`.
    self: orUndefined(() => evaluate("this")),
    outer: {
      assignable: true,
      has,
      names: () => names ?? (candidates ?? wordsOfFile()).filter(has),
      get: (name) => evaluate(name),
      peek: (name) => evaluate(name),
      set(name: string, value: unknown): void {
        (evaluate(`(${name}$) => { ${name} = ${name}$ }`) as (value: unknown) => void)(value);
      },
    },
  });
}

/** A scope in which `this` is a value and its members are names. */
export function inspectScope(self: unknown, parent?: Scope): Scope {
  const object = Object(self);
  const has = (name: string): boolean => findProperty(self, name) !== undefined;
  return new Scope({
    parent,
    self,
    outer: {
      assignable: false,
      has,
      names: () =>
        [...prototypeChain(self)].filter((link) => link !== Object.prototype).flatMap(ownNames)
          .filter(isVariableName),
      peek: (name) => findProperty(self, name)?.value,
      set: (name, value) => void (object[name] = value),
      get(name: string): unknown {
        const member = object[name];
        if (typeof member !== "function") return member;
        // A bare call has no receiver, and a bound copy would lose the function's own members.
        return new Proxy(member, {
          apply: (_, receiver, args) => Reflect.apply(member, receiver ?? self, args),
        });
      },
    },
  });
}
