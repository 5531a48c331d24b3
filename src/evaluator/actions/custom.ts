import type { Presented } from "../../shared/protocol/requests.ts";
import { unshielded, whenReady } from "../../shared/shield/shield.ts";
import { afterLoading, type Load } from "../../shared/value/to_tree.ts";
import { withShortForms } from "../display/short_forms.ts";
import { showValue } from "../display/show_value.ts";
import { readTableOptions, tabulate } from "../display/tabulate.ts";
import { applyView } from "../display/views.ts";
import type { Action } from "./action.ts";

/** A value's rows as a table. */
export const table: Action<"table"> = ({ evaluator, values: [value, options] }) => {
  const loads: Load[] = [], shown = evaluator.pauses.isSync ? value : withShortForms(value, loads);
  const rows = loads.length > 0 ? shown : value;
  return afterLoading(loads, () => ({ table: tabulate(rows, readTableOptions(options)) }));
};

/** A value through its view. Without one, a list is a table and an object is a record. */
export const view: Action<"view"> = ({ evaluator, values: [value, given] }) => {
  const options = readTableOptions(given);
  const viewed = applyView(evaluator.file.codeSettings, value, { options });
  if (viewed?.table || (viewed && !options.fields)) return viewed;
  if (Object(value) !== value) return { shown: showValue(value) };
  if (Symbol.iterator in (value as object)) return { table: tabulate(value, options) };
  return { table: tabulate([value], { ...options, vertical: options.vertical ?? true }) };
};

/** Runs a command from the `commands` setting, and shows what it returns. */
export const customCommand: Action<"customCommand"> = (input, { name, hasArguments }) => {
  const { values, evaluator: { file: { codeSettings } } } = input;
  const present = (result: unknown): Presented =>
    result === undefined ? {} : applyView(codeSettings, result) ??
      { shown: typeof result === "string" ? result : showValue(result) };
  const run = codeSettings.commands.get(name)!.bind(undefined, ...hasArguments ? values : []);
  return whenReady(unshielded(run), present);
};

/** Calls each `onSession` setting. One that fails is reported as any late error is. */
export const runSessionHooks: Action<"runSessionHooks"> = ({ evaluator }, session) => {
  for (const hook of evaluator.file.codeSettings.sessionHooks) {
    try {
      unshielded(() => hook(session));
    } catch (thrown) {
      globalThis.reportError(thrown);
    }
  }
};
