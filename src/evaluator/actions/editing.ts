import { fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { inFormat } from "../../shared/value/formats.ts";
import { type FindClass, fromTree } from "../../shared/value/from_tree.ts";
import { toTree } from "../../shared/value/to_tree.ts";
import type { Identity, Tree } from "../../shared/value/tree.ts";
import { className, findProperty } from "../reflection/reflection.ts";
import type { Scope } from "../scope/scope.ts";
import { showValue } from "../display/show_value.ts";
import { shadowedGlobals } from "../checks/tester.ts";
import type { Action } from "./action.ts";
import { describeFunction } from "./origins.ts";

/** The prototypes in the value being edited. Its classes need not be in scope. */
let prototypes: unknown[] = [];

/** Reads `file, line`, `[file, line]` or `{ file, line }`. */
function placeIn(values: unknown[]): { file: string; line?: number } | undefined {
  const [first] = values;
  const field = (name: string): unknown => findProperty(first, name)?.value;
  const isPair = Array.isArray(first) && first.length === 2;
  const isPlain = typeof first === "string" || first instanceof URL;
  const [file, line] = isPlain ? values : isPair ? first : [field("file"), field("line")];
  if (!Number.isSafeInteger(line) && !(isPlain && line === undefined)) return undefined;
  if (file instanceof URL && file.protocol === "file:") return { file: fromFileUrl(file), line };
  return typeof file === "string" ? { file, line } : undefined;
}

/** What an editor command's arguments stand for: a place, a function, or a value to edit. */
export const editTarget: Action<"editTarget"> = (input) => {
  const { scope, values } = input;
  const [value] = values;
  const place = placeIn(values);
  if (place) return { type: "place", ...place };
  if (values.length > 1) throw new UserError("Give a file and a line number, or one value");
  if (typeof value === "function") return { type: "function", fn: describeFunction(input, value) };
  if (Object(value) !== value) {
    throw new UserError(`There is nothing to edit in ${showValue(value)}. Quote a file's name.`);
  }
  const identities = new Map<unknown, Identity>();
  // A short form of a later format holds too little to build the value again.
  const read = (options = {}): Tree => inFormat(2, () => toTree(value, options).tree);
  read({ identities });
  prototypes = [...identities.keys()].filter((thing) => typeof thing === "object");
  const tree = read();
  const target = { type: "value" as const, tree, shadowed: shadowedGlobals(scope) };
  try {
    rebuild(scope, tree);
    return target;
  } catch (error) {
    return { ...target, obstacle: messageOf(error) };
  }
};

function rebuild(scope: Scope, tree: Tree): unknown {
  const findClass: FindClass = (name) =>
    prototypes.find((prototype) => className(prototype) === name) ??
      findProperty(scope.peek(name), "prototype")?.value;
  return fromTree(tree, findClass);
}

/** Builds an edited value, and gives its text. */
export const adoptEdited: Action<"adoptEdited"> = ({ scope }, { tree, width, setsLast }) => {
  const value = rebuild(scope, tree);
  if (setsLast) scope.last = value;
  return showValue(value, { width });
};
