// `tt --only`, and the advice to use it.
import { UserError } from "../../shared/base/errors.ts";
import { pickPaths } from "../../shared/value/marked.ts";
import { hasPart, isNode, isObjectNode, type Tree } from "../../shared/value/tree.ts";
import type { CommandCall } from "../console/command.ts";

const MANY_LINES = 200;
const MANY_INTERNALS = 20;
const INTERNAL_KEY = /^[_$](?!id$|_v$|_typename$|links$|ref$)/;

/** Takes `--only id,owner.name` off the start of a command's text. */
export function takeOnly(call: CommandCall): { paths?: string[]; rest: CommandCall } {
  const [taken, list] = /^--only(?:$|[= ]\s*((?:[^\s,]+,\s*)*[^\s,]*)\s*)/.exec(call.text) ?? [];
  if (taken === undefined) return { rest: call };
  const paths = list?.split(/,\s*/).filter(Boolean) ?? [];
  if (paths.length === 0) throw new UserError("--only needs fields, as in tt --only id,owner.name");
  return { paths, rest: { ...call, text: call.text.slice(taken.length) } };
}

/** A value with only these paths, and the notes that may concern them. */
export function choose<T extends { tree: Tree; notes: string[] }>(saved: T, paths: string[]): T {
  const concerns = (note: string): boolean => {
    const place = / at _(\S*)/.exec(note)?.[1].replace(/\[\d+\]|;$/g, "");
    return !place || paths.some((path) => `${place}.`.startsWith(`.${path}.`));
  };
  const tree = pickPaths(saved.tree, paths.map((path) => path.split(".")));
  return { ...saved, tree, notes: saved.notes.filter(concerns) };
}

/** Advice, if a long test is mostly about how a package works. */
export function internalsAdvice(tree: Tree, test: string): string | undefined {
  const lines = test.split("\n").length;
  const isInternal = ([key, value]: Tree[]): boolean =>
    typeof key !== "string" || INTERNAL_KEY.test(key) ||
    (isNode(value) && value.kind === "function");
  let count = 0;
  const hasMany = (part: Tree): boolean =>
    isObjectNode(part) && (count += part.fields.filter(isInternal).length) >= MANY_INTERNALS;
  if (lines < MANY_LINES || !test.startsWith("_yaml") || !hasPart(tree, hasMany)) return undefined;
  const top = Array.isArray(tree) ? tree[0] : tree;
  const simple = (isObjectNode(top) ? top.fields : [])
    .filter((field) => !isInternal(field) && typeof field[1] !== "object").map(([key]) => key);
  return `These ${lines} lines are mostly internals, which will change. Undo this test, and test ` +
    `what a method returns${simple.length > 0 ? `, or try tt --only ${simple.slice(0, 4)}` : ""}.`;
}
