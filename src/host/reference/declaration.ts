/** What a declaration declares. `call` and `constructor` are the signatures of their owner. */
export type DeclarationKind =
  | "module"
  | "namespace"
  | "class"
  | "interface"
  | "type"
  | "enum"
  | "function"
  | "variable"
  | "method"
  | "property"
  | "constructor"
  | "call"
  | "alias";

/** A dotted name, looked up in the module `from`, or else in the enclosing scopes. */
export interface Reference {
  path: string[];
  from?: string;
  /** Set when it means an instance of what it names, as a type does, and not the value itself. */
  instance?: boolean;
}

/** One declaration without its code. It is plain data, so that a file's outline can be cached. */
export interface Declaration {
  kind: DeclarationKind;
  name: string;
  /** With each parameter on a line of its own. */
  signature: string;
  line: number;
  endLine: number;
  /** The JSDoc, without its stars. */
  doc?: string;
  isStatic?: boolean;
  /** Set on a signature that another one of the same function follows. */
  isOverload?: boolean;
  /** Everything declared inside, exported or not. */
  members?: Declaration[];
  /** An alias's target, a variable's type, or what a class or an interface extends. */
  links?: Reference[];
  /** A module's or a namespace's exports, as aliases. */
  exports?: Declaration[];
  /** The specifiers of its `export * from`. */
  stars?: string[];
  /** The paths of a file's `/// <reference path>` lines. */
  references?: string[];
  /** A file's functions and classes that are neither at the top level nor members. */
  nested?: Declaration[];
}

/** The export name that stands for `export =` and `module.exports =`. */
export const WHOLE_MODULE = "export=";

/** Raise this when the same source would get another outline: it is part of every cache key. */
export const OUTLINE_FORMAT = 1;

/** A signature on a single line. */
export function oneLine(signature: string): string {
  return signature.replaceAll("(\n  ", "(").replaceAll(",\n)", ")").replaceAll("\n  ", " ");
}
