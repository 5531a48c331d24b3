// The work of `profile` and `trace`, which loads when one of them is used.
import { expandHome, resolve, shownPath } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { ActionReply, Expression } from "../../shared/protocol/actions.ts";
import { parseArguments, requiredText } from "./arguments.ts";
import { profileFile, profileReport } from "./debugger/profile.ts";
import type { CommandCall } from "../console/command.ts";
import { printResult } from "../console/print_result.ts";
import { canStartAfresh, replayInstrumented } from "../console/replay.ts";
import type { Session } from "../console/session.ts";
import { statOf } from "../../shared/base/files.ts";
import { TextFile } from "../os/text_file.ts";

type Ending = Pick<ActionReply<"trace">, "shown" | "error">;

/** Takes a last string off the arguments. It is read here, so the user's code cannot choose it. */
function splitOffPath(call: CommandCall): { code: string; path?: string } {
  // Where they do not parse, compiling reports the fault with its place.
  const elements = parseArguments(call.text) ?? [];
  if (elements.length < 2) return { code: call.text };
  const [, { value, start }] = elements;
  if (elements.length > 2 || typeof value !== "string" || !value) {
    throw new UserError(`profile takes one expression, and then a file's name in quotes`);
  }
  const code = call.text.slice(0, call.text.lastIndexOf(",", start - 1));
  return { code, path: resolve(expandHome(value)) };
}

async function expressionOf(session: Session, action: string, code: string): Promise<Expression> {
  const unit = await session.compile(code);
  const [first, ...more] = unit.statements;
  if (first?.kind !== "value" || first.declares || more.length > 0) {
    throw new UserError(`${action} takes one expression, as in: ${action} total(cart)`);
  }
  return { unit, width: session.invocation.printer.columns - 8 };
}

function printEnding(session: Session, { shown, error }: Ending): void {
  if (error) session.printError(error);
  else if (session.invocation.settings.echo) printResult(session, shown ?? "");
}

/** Carries out `profile`. */
export async function profile(session: Session, call: CommandCall): Promise<void> {
  requiredText(call);
  const { code, path } = splitOffPath(call);
  const replace = path !== undefined && statOf(path) !== undefined;
  if (replace && !await session.confirm(`${shownPath(path)} exists. Replace it?`)) {
    return session.print("Nothing was run.", "muted");
  }
  const options = await expressionOf(session, "profile", code);
  const reply = await session.act("profile", { options });
  const { theme, printer } = session.invocation;
  session.print(profileReport(reply.profile, { theme, width: printer.columns }));
  printEnding(session, reply);
  if (!path) return;
  TextFile.create(path, profileFile(reply.profile), { replace });
  session.print(`Wrote ${shownPath(path)}`);
}

/** Probes slow code, and go in only as it loads. So the first `trace` has it loaded again. */
async function loadWithProbes(session: Session): Promise<Session | undefined> {
  const { mode } = session.runState;
  const question = "Tracing is off, since it slows code. Replay the session with it on?";
  if (canStartAfresh(session) && mode.kind !== "program") {
    return await replayInstrumented(session, "probes", question);
  }
  session.invocation.instruments.add("probes");
  throw new UserError(
    mode.kind === "program" && !mode.path
      ? "trace needs irt to load the code. Start the program with irt --run."
      : "The paused code was loaded with tracing off. It is on now: type rr, and then trace again.",
  );
}

/** Carries out `trace`. */
export async function trace(asking: Session, call: CommandCall): Promise<void> {
  const code = requiredText(call);
  // A mistake in the expression is not worth a replay.
  await expressionOf(asking, "trace", code);
  const session = await asking.act("canTrace") ? asking : await loadWithProbes(asking);
  if (!session) return;
  const options = await expressionOf(session, "trace", code);
  const reply = await session.act("trace", { options });
  if (reply.calls === 0) session.print("None of your functions was called.", "muted");
  printEnding(session, reply);
}
