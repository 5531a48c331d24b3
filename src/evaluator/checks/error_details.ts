import { className } from "../../shared/value/classes.ts";
import { ownKeys, readProperty } from "../../shared/value/own_keys.ts";
import { toTree } from "../../shared/value/to_tree.ts";
import { classOf, type ObjectNode, type Tree } from "../../shared/value/tree.ts";
import { uncheckedParts } from "../../shared/value/unchecked.ts";
import { isError } from "../deno_internals.ts";

/** A field that takes more JSON than this is likely to be a request or a socket, and never the same. */
const MAX_FIELD = 4000;

/** What the second argument of `_throws` is compared with: an error's class, own fields and cause. */
export function errorDetails(thrown: unknown): Record<PropertyKey, unknown> {
  if (!isError(thrown)) return {};
  const keys = new Set([...ownKeys(thrown), ...Object.getOwnPropertyNames(thrown)]);
  // Zod's internals, which repeat its `issues`.
  keys.delete("_zod");
  const fields = [...keys].filter((key) => key !== "name" && key !== "message" && key !== "stack")
    .map((key) => [key === "class" ? "own class" : key, readProperty(thrown, key)])
    .filter(([, value]) => typeof value !== "function");
  return Object.fromEntries([["class", className(Object.getPrototypeOf(thrown))], ...fields]);
}

/** The details as `te` saves them, and the notes that it prints. */
export function detailsToSave(thrown: unknown): { details?: Tree; notes: string[] } {
  if (!isError(thrown)) return { notes: [] };
  const { tree, warnings } = toTree(errorDetails(thrown));
  const notes = [
    ...warnings,
    ...uncheckedParts(thrown, [...Reflect.ownKeys(thrown), "name", "message"], "_error"),
  ];
  const details = tree as ObjectNode;
  const missing = thrown.name === "ReferenceError" && /^(\S+) is not defined$/.exec(thrown.message);
  if (missing) notes.push(`${missing[1]} is not declared. If that is a typo, undo this test.`);
  for (const field of details.fields) {
    if (JSON.stringify(field[1]).length <= MAX_FIELD) continue;
    field[1] = { kind: "any", name: classOf(field[1]) ?? "Object" };
    notes.push(`Only the class of the error's ${field[0]} is compared, since it is large.`);
  }
  return { details, notes };
}
