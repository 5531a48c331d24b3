// Restricted code can choose any value that it computes, and the host has every permission.
import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { Session } from "../console/session.ts";
import { isBelowWorkingFolder } from "../os/file_bytes.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { statOf } from "../../shared/base/files.ts";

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
