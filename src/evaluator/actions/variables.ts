import type { Action } from "./action.ts";
import { importOf } from "./functions.ts";

/** The user's names, for the type service: which are imports, and which are a caller's locals. */
export const variables: Action<"variables"> = ({ evaluator, scope }) =>
  scope.names().map((name) => ({
    name,
    origin: importOf({ evaluator, scope }, name),
    isLocal: scope.options.outer?.has(name),
  }));
