import type { Action } from "./action.ts";
import { CONSOLE_ACTIONS } from "./console.ts";
import * as custom from "./custom.ts";
import { DIAGNOSE_ACTIONS } from "./diagnose.ts";
import * as modules from "./modules.ts";
import * as values from "./values.ts";

/** Every action, by the name that a command asks for. */
export const ACTIONS: Record<string, Action> = {
  ...custom,
  ...modules,
  ...values,
  ...CONSOLE_ACTIONS,
  ...DIAGNOSE_ACTIONS,
};
