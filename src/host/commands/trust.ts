// Restricted code can choose any value that it computes, and the host has every permission.
import { escapeControls } from "../../shared/base/escape_controls.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { Session } from "../console/session.ts";
import { isBelowWorkingFolder, shownPath, statOf } from "../os/file_bytes.ts";

/** Under restricted permissions, goes on only if the user agrees to what their code computed. */
export async function approve(session: Session, action: string): Promise<void> {
  if (!session.invocation.isRestricted) return;
  session.print(`Restricted code chose this: ${escapeControls(action)}`, "warning");
  if (!await session.confirm("Go ahead?")) throw new UserError("Nothing was done.");
}

/** Approves showing the user a file that the evaluator named. Their project's files need no yes. */
export async function approveFile(session: Session, verb: string, path: string): Promise<void> {
  if (path === session.runState.path || (statOf(path)?.isFile && isBelowWorkingFolder(path))) {
    return;
  }
  await approve(session, `${verb} ${shownPath(path)}`);
}
