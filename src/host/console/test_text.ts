// The text of the tests that irt records for the user.
import { escapeControls } from "../../shared/base/text.ts";
import type { ActionReply } from "../../shared/protocol/actions.ts";
import type { SourceOptions } from "../compiler/saved_forms/literal.ts";
import { toDetails, toThrown } from "../compiler/saved_forms/to_assertion.ts";
import type { Session } from "./session.ts";

/** How to write a value for the file that steps go into, which may not hold every character. */
export function sourceOptions(session: Session, shadowed: string[]): SourceOptions {
  const { source } = session.requireAnchor();
  const asciiOnly = source !== undefined &&
    session.runState.files.of(source).file.encoding === "windows-1252";
  return { asciiOnly, isShadowed: (name) => shadowed.includes(name) };
}

/** A directive's call, as a statement that works even where the user has hidden its name. */
export function statement(call: string, shadowed: string[]): string {
  return `${shadowed.includes(call.slice(0, call.indexOf("("))) ? "globalThis." : ""}${call};`;
}

/** The test that just this error is thrown. */
export function errorTest(session: Session, error: ActionReply<"failure">): string {
  const { thrown, details, shadowed } = error;
  const options = sourceOptions(session, shadowed);
  const more = details === undefined ? "" : `, ${toDetails(details, options)}`;
  return statement(`_throws(${toThrown(thrown, options)}${more})`, shadowed);
}

/** Shows a test that has been recorded, and what is to be known of it. */
export function showTest(session: Session, text: string, notes: string[] = []): void {
  session.print(escapeControls(text, "\n\t").replace(/^/gm, "      "), "interactive");
  for (const note of notes) session.print(`  Note: ${escapeControls(note)}`, "warning");
}
