import { orUndefined, UserError } from "../../shared/base/errors.ts";
import type { ActionReply } from "../../shared/protocol/actions.ts";
import { type Soon, whenReady } from "../../shared/shield/shield.ts";
import { afterLoading, type Load, toTree } from "../../shared/value/to_tree.ts";
import { now, presentZone } from "../conditions/clock.ts";
import { thrownText } from "../errors/errors.ts";
import { inspectScope } from "../scope/outer_scopes.ts";
import { className } from "../reflection/reflection.ts";
import type { Scope } from "../scope/scope.ts";
import { detailsToSave, isThrownData } from "../checks/error_details.ts";
import { shadowedGlobals } from "../checks/tester.ts";
import { THROWN_DATA } from "../../shared/code/directive_names.ts";
import { secretHider } from "../../shared/secrets/references.ts";
import { hideInMessage, hideInValue } from "../../shared/secrets/saved_values.ts";
import type { Action } from "./action.ts";
import { fromFileUrl } from "../../shared/base/paths.ts";

/** Each value as text. */
export const strings: Action<"strings"> = ({ values }) => values.map(String);

/** `_` as a tree to save, with what the host needs to write its test. */
export const snapshot: Action<"snapshot"> = ({ evaluator, scope }) => {
  if (!scope.hasLast) {
    throw new UserError("There is no value to test yet: evaluate an expression first");
  }
  const { tester } = evaluator.file;
  const afterError = tester.failure?.isTyped;
  if (afterError === false) {
    throw new UserError("The statement here threw, so it has no value. Use te to test its error.");
  }
  const loads: Load[] = [], reading = toTree(scope.last, { notesUnchecked: true, loads });
  return afterLoading(loads, () => {
    const { tree, notes } = hideInValue(reading.tree);
    notes.push(...reading.warnings.map((warning) => hideInMessage(warning)));
    tester.failure = undefined;
    return { tree, notes, madeAt: scope.lastSite, shadowed: shadowedGlobals(scope), afterError };
  });
};

/** What the last statement threw, as `_throws` would match it. */
export const failure: Action<"failure"> = ({ evaluator, scope }) => {
  const { failure } = evaluator.file.tester;
  if (!failure) throw new UserError("The last step did not throw, so there is no error to test");
  return errorToSave(failure.thrown, scope);
};

/** `_error`, as `_throws` would match it. */
export const lastError: Action<"lastError"> = ({ scope }) => errorToSave(scope.lastError, scope);

export function errorToSave(error: unknown, scope: Scope): Soon<ActionReply<"failure">> {
  const thrown = isThrownData(error) ? THROWN_DATA : secretHider()(thrownText(error));
  const shadowed = shadowedGlobals(scope);
  return whenReady(detailsToSave(error), (details) => ({ thrown, shadowed, ...details }));
}

/** Puts `_`, and the names that a step declared or assigned, back as they were before it. */
export const undo: Action<"undo"> = ({ scope }, { step }) => scope.undo(step);

/** The moment and the zone that the code sees, for `freeze`. */
export const currentTime: Action<"currentTime"> = ({ scope }) => {
  const instant = new Date(now()).toISOString();
  return { instant, zone: presentZone(), shadowed: shadowedGlobals(scope) };
};

/** Makes the file resume with the `_` that it had when the session opened. */
export const keepLast: Action<"keepLast"> = ({ evaluator }) => {
  evaluator.file.keepsLast = true;
};

/** Makes the scope of an inspect session on a value. */
export const enter: Action<"enter"> = ({ evaluator, scope, values: [value] }) => {
  if (value === null || value === undefined) {
    throw new UserError(`There is nothing to inspect in ${value}`);
  }
  const inner = inspectScope(value, scope);
  inner.last = value;
  let label = typeof value === "function" ? value.name : className(value);
  if (Object(value) !== value) label = Deno.inspect(value, { strAbbreviateSize: 20 });
  return { scope: evaluator.file.addScope(inner), label };
};

/** Each value as a path or a word for the shell. A missing value must not become `undefined`. */
export const words: Action<"words"> = ({ values }) =>
  values.map((value) => {
    if (typeof value === "string" || Number.isFinite(value)) return value as string | number;
    if (typeof value === "bigint" || typeof value === "boolean") return String(value);
    if (value instanceof URL) return value.protocol === "file:" ? fromFileUrl(value) : value.href;
    const given = Deno.inspect(value, { depth: 0 });
    throw new UserError(`Expected a string, a number or a URL, and got ${given}`);
  });

/** The working directory of the user's code, if it may be known. */
export const workingDirectory: Action<"workingDirectory"> = () => orUndefined(() => Deno.cwd());

/** Moves the working directory of the user's code. */
export const changeDirectory: Action<"changeDirectory"> = (_input, { path }) => Deno.chdir(path);
