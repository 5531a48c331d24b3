import type { Action } from "./action.ts";
import { importOf } from "./functions.ts";

/** The user's names, for the type service: which are imports, and which are a caller's locals. */
export const variables: Action<"variables"> = ({ evaluator, scope }) => {
  return scope.names().map((name) => {
    const origin = importOf({ evaluator, scope }, name);
    return {
      name,
      origin: origin && { ...origin, exported: origin.exported ?? undefined },
      isLocal: scope.options.outer?.has(name),
    };
  });
};
