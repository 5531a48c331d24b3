// Whether a session may load a folder's own code. The answers are JSON lines, and the last counts.
import { attempt, orUndefined } from "../../shared/base/errors.ts";
import { dirname, join, stateDir } from "../../shared/base/paths.ts";
import { makePrivateFolder } from "../os/file_bytes.ts";

function answersPath(): string | undefined {
  const state = stateDir();
  return state && join(state, "trusted_folders.jsonl");
}

function lineFor(folder: string, isTrusted: boolean): string {
  return JSON.stringify([Deno.realPathSync(folder), isTrusted]);
}

/** What the user said about a folder, if anything. It does not hold for the folders below it. */
export function answerFor(folder: string): boolean | undefined {
  return orUndefined(() => {
    const [yes, no] = [lineFor(folder, true), lineFor(folder, false)];
    const lines = Deno.readTextFileSync(answersPath()!).split("\n");
    const last = lines.findLast((line) => line === yes || line === no);
    return last === undefined ? undefined : last === yes;
  });
}

/** Keeps an answer, where there is a place to. Otherwise the user is asked again. */
export function keepAnswer(folder: string, isTrusted: boolean): void {
  const path = answersPath();
  if (!path || answerFor(folder) === isTrusted) return;
  attempt(() => {
    makePrivateFolder(dirname(path));
    Deno.writeTextFileSync(path, `${lineFor(folder, isTrusted)}\n`, { append: true, mode: 0o600 });
  });
}
