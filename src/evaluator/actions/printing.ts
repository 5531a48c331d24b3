import { afterLoading, type Load, toTree } from "../../shared/value/to_tree.ts";
import type { Identity } from "../../shared/value/tree.ts";
import { hideInSaved } from "../../shared/secrets/saved_values.ts";
import { resumed } from "../../shared/shield/shield.ts";
import { isProxy } from "../../shared/deno/native_types.ts";
import type { ActionReply } from "../../shared/protocol/actions.ts";
import {
  className,
  isClass,
  isMethod,
  ownNames,
  prototypeChain,
} from "../reflection/reflection.ts";
import { showValue } from "../display/show_value.ts";
import type { Action } from "./action.ts";

/** Each value's text, with nothing cut off. */
export const inspected: Action<"inspected"> = ({ values }, layout) =>
  values.map((value) => showValue(value, { ...layout, inFull: true }));

/** Each value as a tree. They are read together, so that two classes of one name differ. */
export const trees: Action<"trees"> = ({ values }, { compares }) => {
  const identities = compares ? new Map<unknown, Identity>() : undefined, loads: Load[] = [];
  const read = values.map((value, index) =>
    toTree(value, { identities, loads, placeholders: compares && index === 0 }).tree
  );
  return afterLoading(loads, () => compares ? read.map(hideInSaved) : read);
};

/** What to page: a string, a value in full, or what a function prints (or else returns). */
export const pageText: Action<"pageText"> = ({ evaluator, values }, layout) => {
  const textOf = (value: unknown): string =>
    typeof value === "string" ? value : showValue(value, { ...layout, inFull: true });
  const [first] = values;
  if (typeof first !== "function" || isClass(first)) return values.map(textOf).join("\n");
  let result: unknown;
  const printed = evaluator.output.capture(() => result = first());
  const choose = (text: string, value: unknown): string =>
    text || value === undefined ? text : textOf(value);
  if (typeof printed === "string") return choose(printed, result);
  return resumed(printed).then(async (text) => choose(text, await resumed(result)));
};

const OF_EVERY_FUNCTION = /^(length|name|prototype|arguments|caller)$/;

function groupsOf(value: unknown): ActionReply<"memberGroups"> {
  const seen = new Set(["constructor"]), groups = [];
  for (const link of prototypeChain(value)) {
    // What every object or function has is only noise, unless it is what was asked for.
    if (link !== value && (link === Object.prototype || link === Function.prototype)) break;
    const isFunction = typeof link === "function";
    const isList = Array.isArray(link) || ArrayBuffer.isView(link) || link instanceof String;
    const names = ownNames(link).filter((name) =>
      !seen.has(name) && !(isList && /^\d+$/.test(name)) &&
      !(isFunction && OF_EVERY_FUNCTION.test(name))
    );
    for (const name of names) seen.add(name);
    let owner = Object.hasOwn(link, "constructor") && !isFunction ? `${className(link)}#` : "";
    if (isFunction) owner = `${Object.getOwnPropertyDescriptor(link, "name")?.value}.`;
    groups.push(
      { heading: `${owner}properties`, names: names.filter((name) => !isMethod(link, name)) },
      { heading: `${owner}methods`, names: names.filter((name) => isMethod(link, name)) },
    );
  }
  return groups;
}

/** The members of a value by the class that has them; or those of `this`, and the variables. */
export const memberGroups: Action<"memberGroups"> = ({ scope, values: [value] }, { ofScope }) => {
  if (!ofScope) {
    if (isProxy(value)) return [{ heading: "keys", names: Object.keys(value as object) }];
    return [...groupsOf(value), ...isClass(value) ? groupsOf(Object(value).prototype) : []];
  }
  const { self, outer } = scope.options;
  // In an inspect session the members of `this` are names too, and are listed once.
  const members = new Set(outer?.assignable === false ? outer.names() : []);
  const names = scope.names().filter((name) => !members.has(name));
  return [...groupsOf(self), { heading: "variables", names }];
};
