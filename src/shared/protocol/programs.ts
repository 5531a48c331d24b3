// `run_program`. The host runs a project's script in another evaluator, which has the permissions of
// the one that asks. Any other program is started by the evaluator itself.
import type { ModuleCounts } from "../code/run_counts.ts";
import { flag, type Infer, integer, listOf, optional, record, text } from "./shape.ts";

/** A file in a program's temporary folder. One that was deleted has no content. */
const folderFile = record({ name: text, base64: optional(text) });
export type FolderFile = Infer<typeof folderFile>;

const script = record({
  url: text,
  args: listOf(text),
  stdin: text,
  env: listOf(record({ name: text, value: optional(text) })),
  cwd: text,
});

/** A script to run, and the variables to set or delete first. */
export type ScriptRun = Infer<typeof script>;

/** The evaluator's questions about programs. */
export const programQuestions = {
  startProgram: record({ script: optional(script), files: optional(listOf(folderFile)) }),
  /** Asks whether a program has ended. With `kill`, it is made to. */
  pollProgram: record({ id: integer, kill: flag }),
};

/** How a program ended. */
export interface ProgramExit {
  code: number;
  stdout: string;
  stderr: string;
  counts?: ModuleCounts[];
}

/** The answers to those questions. `pollProgram` has none while a script is running. */
export interface ProgramAnswers {
  startProgram: { id: number; folder?: string };
  pollProgram: { exit?: ProgramExit; changed?: FolderFile[] } | undefined;
}
