// Expected values that `_partial` or `_ordered` has marked: only some keys count, or their order does.
import { UserError } from "../base/errors.ts";
import { didYouMean } from "../base/nearest_name.ts";
import {
  type Field,
  isNode,
  isObjectNode,
  mapChildren,
  type ObjectNode,
  type Tree,
} from "./tree.ts";

/** An object's fields, with those that its `toJSON` gave. */
function visibleFields({ state, fields }: ObjectNode): Field[] {
  if (!isObjectNode(state)) return fields;
  return [...state.fields.filter(([key]) => !fields.some(([own]) => own === key)), ...fields];
}

/** The part of an object that a partial one is compared with. */
export function narrowTo(partial: ObjectNode, actual: ObjectNode): ObjectNode {
  const nameOf = ([key]: Field): unknown => typeof key === "string" ? key : `@${key.text}`;
  const wanted = new Set(partial.fields.map(nameOf));
  const fields = visibleFields(actual).filter((field) => wanted.has(nameOf(field)));
  return { kind: "object", partial: true, fields };
}

/** Keeps only these paths of a value, such as `body.total`. A path applies to each item of a list. */
export function pickPaths(tree: Tree, paths: string[][], place = "_"): Tree {
  if (paths.some((path) => path.length === 0)) return tree;
  if (Array.isArray(tree)) return tree.map((item, at) => pickPaths(item, paths, `${place}[${at}]`));
  const fields = new Map(isObjectNode(tree) ? visibleFields(tree) : []);
  const picked = [...Map.groupBy(paths, ([key]) => key)].map(([key, own]): Field => {
    if (!fields.has(key)) {
      const keys = [...fields.keys()].filter((each) => typeof each === "string");
      const hint = didYouMean(key, keys) || (keys.length ? `. It has ${keys.slice(0, 20)}` : "");
      throw new UserError(`${place} has no field "${key}"${hint}`);
    }
    return [key, pickPaths(fields.get(key)!, own.map((path) => path.slice(1)), `${place}.${key}`)];
  });
  return { kind: "object", partial: true, fields: picked };
}

/** Whether a tree is what `_partial` makes. */
export function isPartial(tree: Tree): tree is ObjectNode & { partial: true } {
  return isObjectNode(tree) && tree.partial === true;
}

/** Whether the order of a tree's own keys, entries or members counts. */
export function isOrdered(tree: Tree): boolean {
  return isNode(tree) && "ordered" in tree && tree.ordered === true;
}

/** A copy of a tree in which order counts at every depth, or at none. */
export function markOrdered(tree: Tree, counts = true): Tree {
  const copy = mapChildren(tree, (part) => markOrdered(part, counts));
  return isNode(copy) && (copy.kind === "set" || copy.kind === "map" || copy.kind === "object")
    ? { ...copy, ordered: counts || undefined }
    : copy;
}
