import { type Entry, type Field, isNode, type Tree } from "./tree.ts";

/** Whether the order of a tree's own keys, entries or members counts. */
export function isOrdered(tree: Tree): boolean {
  return isNode(tree) && "ordered" in tree && tree.ordered === true;
}

/** A copy of a tree in which order counts at every depth, or at none. */
export function markOrdered(tree: Tree, counts = true): Tree {
  const mark = (part: Tree): Tree => markOrdered(part, counts);
  if (Array.isArray(tree)) return tree.map(mark);
  if (!isNode(tree)) return tree;
  const ordered = counts || undefined;
  switch (tree.kind) {
    case "set":
      return { ...tree, ordered, members: tree.members.map(mark) };
    case "map":
      return { ...tree, ordered, entries: tree.entries.map((entry) => entry.map(mark) as Entry) };
    case "object": {
      const fields = tree.fields.map(([key, value]): Field => [key, mark(value)]);
      const state = tree.state === undefined ? {} : { state: mark(tree.state) };
      return { ...tree, ordered, fields, ...state };
    }
    default:
      return tree;
  }
}
