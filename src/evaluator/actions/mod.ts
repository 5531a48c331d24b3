import type { Action } from "./action.ts";
import * as modules from "./modules.ts";
import * as values from "./values.ts";

/** Every action, by the name that a command asks for. */
export const ACTIONS: Record<string, Action> = { ...modules, ...values };
