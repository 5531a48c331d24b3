import { escapeControls } from "../../shared/base/text.ts";
import type { Extensions, Presented } from "../../shared/protocol/requests.ts";
import type { Command } from "../console/command.ts";
import { RequestFailure } from "../run/evaluator/evaluator_client.ts";
import { printTable } from "../console/print_result.ts";
import type { Session } from "../console/session.ts";

async function print(session: Session, { shown, table }: Presented): Promise<void> {
  if (shown !== undefined) session.print(escapeControls(shown, "\n\t"));
  if (table) await printTable(session, table);
}

function viewer(name: "table" | "view", usage: string, summary: string): Command {
  return {
    names: [name],
    usage,
    summary,
    details:
      'The options are a list of fields, or { fields: ["id", "address.city"], vertical: true }.',
    takes: "code",
    run: async (session, { text }) => print(session, await session.act(name, { args: text })),
  };
}

/** The commands that print values as tables. */
export const VIEW_COMMANDS: Command[] = [
  viewer("table", "[rows[, options]]", "Print rows as a table that fits the terminal"),
  viewer(
    "view",
    "[value[, options]]",
    "Print a value through its class's view, or else field by field",
  ),
];

async function switchAppLog(session: Session, isOn: boolean): Promise<void> {
  session.invocation.appLog = isOn ? "marked" : "off";
  await session.runState.sendSettings();
  session.print(`The project's log is ${isOn ? "on" : "off"}.`, "muted");
}

export const PROJECT_COMMANDS: Command[] = [{
  names: ["app_log_on", "rlo"],
  summary: "Show what the project's own code prints, in blue",
  run: (session) => switchAppLog(session, true),
}, {
  names: ["app_log_off", "rlf"],
  summary: "Hide what the project's own code prints",
  run: (session) => switchAppLog(session, false),
}];

/** The command for an entry of the `commands` setting. */
export function customCommand({ names, help }: Extensions["commands"][number]): Command {
  const [name] = names;
  return {
    names,
    summary: help ?? "A command from your config",
    takes: "code",
    isFunctionLike: true,
    async run(session, { text }): Promise<void> {
      const options = { name, hasArguments: text !== "" };
      try {
        await print(session, await session.act("customCommand", { args: text, options }));
      } catch (error) {
        if (error instanceof RequestFailure) {
          session.print(`The command ${escapeControls(name)} failed:`, "error");
        }
        throw error;
      }
    },
  };
}
