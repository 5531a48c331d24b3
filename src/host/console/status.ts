import { escapeControls } from "../../shared/base/escape_controls.ts";
import { fileText } from "../report/problem_view.ts";
import type { Desk, Session } from "./session.ts";

/** A session's mode and what it is on, in its colour. */
export function describeSession({ options: { mode, label }, environment }: Session): string {
  return environment.theme.paint(mode, `[${mode}${label ? ` ${escapeControls(label)}` : ""}]`);
}

/** The nesting of the open sessions, from the file down to the one that has the prompt. */
export function statusLine({ workspace, saver, sessions, current }: Desk): string {
  const file = workspace.environment.theme.paint(
    "file",
    `[${workspace.title ?? `file ${saver.path ? fileText(saver.path) : "(scratch)"}`}]`,
  );
  return [file, ...sessions.slice(0, sessions.indexOf(current!) + 1).map(describeSession)].join(
    " > ",
  );
}
