import type { ActionName } from "../../shared/protocol/actions.ts";
import type { Action } from "./action.ts";
import * as custom from "./custom.ts";
import * as diagnose from "./diagnose.ts";
import * as docSubject from "./doc_subject.ts";
import * as editing from "./editing.ts";
import * as functions from "./functions.ts";
import * as modules from "./modules.ts";
import * as printing from "./printing.ts";
import * as system from "./system.ts";
import * as values from "./values.ts";
import * as variables from "./variables.ts";

/** What carries out each action. A missing one, or one of the wrong type, fails the type check. */
export const PERFORMERS: { [Name in ActionName]: Action<Name> } = {
  ...custom,
  ...diagnose,
  ...docSubject,
  ...editing,
  ...functions,
  ...modules,
  ...printing,
  ...system,
  ...values,
  ...variables,
};
