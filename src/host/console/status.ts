import { escapeControls } from "../../shared/base/escape_controls.ts";
import { fileText } from "../terminal/report/problem_view.ts";
import type { ConsoleState, Session } from "./session.ts";

/** A session's mode and what it is on, in its colour. */
export function describeSession({ options: { mode, label }, invocation }: Session): string {
  return invocation.theme.paint(mode, `[${mode}${label ? ` ${escapeControls(label)}` : ""}]`);
}

/** The nesting of the open sessions, from the file down to the one that has the prompt. */
export function statusLine({ runState, saver, sessions, current }: ConsoleState): string {
  const file = runState.invocation.theme.paint(
    "file",
    `[${runState.title ?? `file ${saver.path ? fileText(saver.path) : "(scratch)"}`}]`,
  );
  return [file, ...sessions.slice(0, sessions.indexOf(current!) + 1).map(describeSession)].join(
    " > ",
  );
}
