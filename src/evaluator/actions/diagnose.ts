import type { Context } from "../context.ts";
import type { Action } from "./action.ts";

export function traceFile(_context: Context): void | Promise<void> {}

export const DIAGNOSE_ACTIONS: Record<string, Action> = {};
