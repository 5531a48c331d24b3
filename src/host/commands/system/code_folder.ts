import { orUndefined } from "../../../shared/base/attempt.ts";
import { attempt, shownPath } from "../../os/file_bytes.ts";
import type { Session } from "../../console/session.ts";
import { approve } from "../trust.ts";

/**
 * Runs a command in the working directory of the user's code, which `Deno.chdir` may have moved.
 * irt's own goes back afterwards: a replay starts from there, and makes that call again.
 */
export async function inEvaluatorFolder(session: Session, run: () => Promise<void>): Promise<void> {
  const own = orUndefined(Deno.cwd);
  const folder = own && await session.act("workingDirectory");
  if (!folder || folder === own) return await run();
  await approve(session, `work in ${shownPath(folder)}`);
  Deno.chdir(folder);
  const entered = Deno.cwd();
  try {
    await run();
  } finally {
    attempt(() => Deno.cwd() === entered && Deno.chdir(own!));
  }
}
