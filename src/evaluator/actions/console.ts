import type { Action } from "./action.ts";
import { docSubject } from "./doc_subject.ts";
import { adoptEdited, editTarget } from "./editing.ts";
import { functionFacts } from "./functions.ts";
import { inspected, memberGroups, pageText, trees } from "./printing.ts";
import { changeDirectory, words } from "./system.ts";

/** The actions of the Inspect, Edit, Docs and System commands. */
export const CONSOLE_ACTIONS: Record<string, Action> = {
  adoptEdited,
  changeDirectory,
  docSubject,
  editTarget,
  functionFacts,
  inspected,
  memberGroups,
  pageText,
  trees,
  words,
};
