import { isNode, mapChildren, type Tree } from "./tree.ts";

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
