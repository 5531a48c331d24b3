// Restricted code can choose any value that it computes, and the host has every permission.
import { orUndefined } from "../../shared/base/attempt.ts";
import { escapeControls } from "../../shared/base/escape_controls.ts";
import { join, SEPARATOR } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { Session } from "../console/session.ts";
import { shownPath, statOf } from "../os/file_bytes.ts";

/** Under restricted permissions, goes on only if the user agrees to what their code computed. */
export async function approve(session: Session, action: string): Promise<void> {
  if (!session.invocation.isRestricted) return;
  session.print(`Restricted code chose this: ${escapeControls(action)}`, "warning");
  if (!await session.confirm("Go ahead?")) throw new UserError("Nothing was done.");
}

function isFileBelowWorkingDirectory(path: string): boolean {
  const real = orUndefined(() => Deno.realPathSync(path));
  const folder = orUndefined(() => join(Deno.realPathSync("."), SEPARATOR));
  return Boolean(real && folder && real.startsWith(folder) && statOf(real)?.isFile);
}

/** Approves showing the user a file that the evaluator named. Their project's files need no yes. */
export async function approveFile(session: Session, verb: string, path: string): Promise<void> {
  if (path === session.runState.path || isFileBelowWorkingDirectory(path)) return;
  await approve(session, `${verb} ${shownPath(path)}`);
}
