import { countOf, escapeControls, printable } from "../../shared/base/text.ts";
import type { Theme } from "../terminal/report/theme.ts";
import type { CommandCall } from "../console/command.ts";
import { printResult } from "../console/print_result.ts";
import { highlight } from "../console/input/highlight.ts";
import type { Session } from "../console/session.ts";

/** Whether a setting such as `ignoredEchoCommands` lists the command, by any of its names. */
export function isListed(names: readonly string[], { name, commands }: CommandCall): boolean {
  return commands.find(name)!.names.some((alias) => names.includes(alias));
}

/** Prints the text of a command's result, unless the settings silence it. */
export function echo(session: Session, call: CommandCall, text: string, setsLast = false): void {
  if (isListed(session.invocation.settings.ignoredEchoCommands, call)) return;
  printResult(session, text, { setsLast });
}

/** Code in its colours, safe to print. */
export function paintCode(code: string, theme: Theme): string {
  if (!theme.enabled) return printable(code);
  let painted = "";
  let at = 0;
  for (const { start, end, paint } of highlight(code, theme)) {
    if (start < at) continue;
    painted += printable(code.slice(at, start)) + paint(printable(code.slice(start, end)));
    at = end;
  }
  return painted + printable(code.slice(at));
}

/** Shows text that is safe for a terminal in the pager. */
export async function pageOut(session: Session, text: string): Promise<void> {
  const { invocation } = session;
  if (!invocation.settings.usePager || invocation.printer.rows === Infinity) {
    return text ? session.print(text.replace(/\n$/, "")) : undefined;
  }
  const { page } = await import("../os/pager.ts");
  invocation.printer.endLine();
  invocation.printer.flush();
  await page(invocation.settings, text);
}

/** Copies text to the clipboard, and says so. */
export async function copyOut(session: Session, text: string): Promise<void> {
  const { copyToClipboard } = await import("../os/clipboard.ts");
  session.invocation.printer.flush();
  const means = await copyToClipboard(session.invocation.settings, text);
  const lines = countOf(text.trimEnd().split("\n").length, "line");
  session.print(`Copied ${lines} (${escapeControls(means)})`, "muted");
}
