import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { findProgram, runProgram, splitCommand } from "./external_command.ts";

const setting = "pagerCommand";

function choosePager(configured?: string | string[]): string[] | undefined {
  if (configured) return splitCommand(configured, setting);
  const variable = Deno.env.get("PAGER")?.trim();
  if (variable) return splitCommand(variable, "PAGER");
  if (Deno.env.get("TERM") === "dumb") return undefined;
  return [["less", "-R"], ["more"]].find(([name]) => findProgram(name));
}

/** Shows text in the pager, or prints it when there is no terminal or no pager. */
export async function page(
  settings: { pagerCommand?: string | string[] },
  text: string,
): Promise<void> {
  const input = new TextEncoder().encode(text === "" || text.endsWith("\n") ? text : `${text}\n`);
  const pager = Deno.stdout.isTerminal() ? choosePager(settings.pagerCommand) : undefined;
  if (!pager) return writeAllSync(Deno.stdout, input);
  // A bare `PAGER=less` would show colours as escape codes.
  await runProgram(pager, { setting, input, env: { LESS: Deno.env.get("LESS") ?? "-R" } });
}
