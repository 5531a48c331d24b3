import { escapeControls } from "../../shared/base/escape_controls.ts";
import { fileText } from "../terminal/report/problem_view.ts";
import type { ConsoleState, Session } from "./session.ts";

/** A session's mode and what it is on, in its colour. */
export function describeSession({ options: { mode, label }, invocation }: Session): string {
  return invocation.theme.paint(mode, `[${mode}${label ? ` ${escapeControls(label)}` : ""}]`);
}

/** Prints the nesting of the open sessions, from the file down to the one that has the prompt. */
export function printStatus({ runState, recorder, sessions, current }: ConsoleState): void {
  const { mode, invocation: { printer, theme } } = runState;
  const title = mode.kind === "program"
    ? `program${mode.path ? ` ${fileText(mode.path)}` : ""}`
    : `file ${recorder.path ? fileText(recorder.path) : "(scratch)"}`;
  const nested = sessions.slice(0, sessions.indexOf(current!) + 1).map(describeSession);
  printer.line([theme.paint("file", `[${title}]`), ...nested].join(" > "));
}
