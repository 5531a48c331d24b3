import { isOrdered, isPartial } from "./marked.ts";
import { isPlaceholder, type Tree } from "./tree.ts";

const known = new WeakMap<object, number>();

/**
 * A hash that equal trees share, whatever the order of their keys and members.
 * It is `NaN` for a tree that holds a placeholder, a partial object, or a part whose order counts.
 */
export function fingerprint(tree: Tree): number {
  if (typeof tree !== "object" || tree === null) return hashText(typeof tree + tree);
  let hash = known.get(tree);
  if (hash === undefined) known.set(tree, hash = compute(tree));
  return hash;
}

function compute(tree: Extract<Tree, object>): number {
  if (Array.isArray(tree)) return tree.reduce<number>((h, item) => mix(h, fingerprint(item)), 1);
  if (isPlaceholder(tree) || isOrdered(tree) || isPartial(tree)) return NaN;
  switch (tree.kind) {
    case "object":
      return mix(fingerprint([tree.name ?? null, tree.state ?? null]), unordered(tree.fields));
    case "map":
      return mix(2, unordered(tree.entries));
    case "set":
      return mix(3, unordered(tree.members));
    case "list":
      return mix(4, fingerprint(tree.items));
    case "cycle":
      return mix(5, tree.up);
    default:
      return hashText(`${tree.kind} ${"text" in tree ? tree.text : "name" in tree && tree.name}`);
  }
}

function unordered(items: Tree[]): number {
  return items.reduce<number>((sum, item) => (sum + fingerprint(item)) % 2 ** 32, 0);
}

function mix(hash: number, next: number): number {
  if (Number.isNaN(hash + next)) return NaN;
  const mixed = Math.imul(Math.imul(hash, 31) ^ next, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) >>> 0;
}

function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x1000193);
  return hash >>> 0;
}
