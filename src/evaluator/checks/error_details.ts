import { className } from "../../shared/value/classes.ts";
import { currentFormat } from "../../shared/value/formats.ts";
import { essentialKeys } from "../../shared/value/forms/packages.ts";
import { ownKeys, readProperty } from "../../shared/value/own_keys.ts";
import type { Soon } from "../../shared/shield/shield.ts";
import { afterLoading, type Load, toTree } from "../../shared/value/to_tree.ts";
import {
  classOf,
  hasPart,
  isObjectNode,
  type ObjectNode,
  type Tree,
} from "../../shared/value/tree.ts";
import { uncheckedParts } from "../../shared/value/unchecked.ts";
import { isError } from "../../shared/deno/native_types.ts";
import { hideInValue } from "../../shared/secrets/saved_values.ts";

/** An instance that takes more JSON than this is likely to be a socket, and never the same. */
const MAX_FIELD = 4000;

/** Whether something thrown is data, such as an array of problems or a response. */
export function isThrownData(thrown: unknown): thrown is object {
  return typeof thrown === "object" && thrown !== null && !isError(thrown);
}

/** What the second argument of `_throws` is compared with: an error's class, own fields and cause. */
export function errorDetails(thrown: unknown): Record<PropertyKey, unknown> {
  if (isThrownData(thrown) && currentFormat() >= 3) {
    return { class: className(Object.getPrototypeOf(thrown)), value: thrown };
  }
  if (!isError(thrown)) return {};
  const keys = new Set([...ownKeys(thrown), ...Object.getOwnPropertyNames(thrown)]);
  // Zod's internals repeat its `issues`.
  for (const key of ["name", "message", "stack", "_zod"]) keys.delete(key);
  const fields = essentialKeys(thrown, [...keys])
    .map((key) => [key === "class" ? "own class" : key, readProperty(thrown, key)])
    .filter(([, value]) => typeof value !== "function");
  return Object.fromEntries([["class", className(Object.getPrototypeOf(thrown))], ...fields]);
}

/** The details as `te` saves them, and the notes that it prints. */
export function detailsToSave(thrown: unknown): Soon<{ details?: Tree; notes: string[] }> {
  if (typeof thrown !== "object" || thrown === null) return { notes: [] };
  const loads: Load[] = [];
  const reading = toTree(errorDetails(thrown), { loads, code: isError(thrown) ? "_error" : "" });
  return afterLoading(loads, () => {
    const { tree, notes } = hideInValue(reading.tree), details = tree as ObjectNode;
    notes.push(...reading.warnings);
    if (!isError(thrown)) return { details, notes };
    const compared = [...Reflect.ownKeys(thrown), "name", "message"];
    notes.push(...uncheckedParts(thrown, compared, "_error"));
    const missing = thrown.name === "ReferenceError" &&
      /^(\S+) is not defined$/.exec(thrown.message);
    if (missing) notes.push(`${missing[1]} is not declared. If that is a typo, undo this test.`);
    for (const field of details.fields) {
      const name = classOf(field[1]) ?? "Object";
      if (name === "HttpResponse" || JSON.stringify(field[1]).length <= MAX_FIELD) continue;
      if (!hasPart(field[1], (part) => isObjectNode(part) && part.name !== undefined)) continue;
      field[1] = { kind: "any", name };
      notes.push(`Only the class of the error's ${field[0]} is compared, since it is large.`);
    }
    return { details, notes };
  });
}
