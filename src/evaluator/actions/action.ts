import type { ActionName, ActionOptions, ActionReply } from "../../shared/protocol/actions.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Scope } from "../scope/scope.ts";
import type { Soon } from "../../shared/shield/shield.ts";

/** What a command's action works on. */
export interface ActionInput {
  evaluator: Evaluator;
  scope: Scope;
  /** The command's arguments; with none given, `_` alone. */
  values: unknown[];
}

/**
 * The part of a command that needs live values. It returns plain data for the host. It should be
 * synchronous where it can, since nothing can be awaited while synchronous code is paused.
 */
export type Action<Name extends ActionName> = (
  input: ActionInput,
  options: ActionOptions<Name>,
) => Soon<ActionReply<Name> | (ActionReply<Name> extends undefined ? void : never)>;
