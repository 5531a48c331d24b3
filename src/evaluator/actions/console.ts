import type { Action } from "./action.ts";

export const CONSOLE_ACTIONS: Record<string, Action> = {};
