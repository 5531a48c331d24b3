import { UserError } from "../../../shared/base/errors.ts";
import type { CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { runShell, shellCommandLine } from "../../os/shell.ts";
import { literalArguments, parseArguments, requiredText } from "../arguments.ts";
import { approve } from "../trust.ts";

/** Where the `${` expression that begins at `start` ends: at the first `}` that makes it whole. */
function closingBrace(text: string, start: number): number {
  for (let end = start; (end = text.indexOf("}", end)) >= 0; end++) {
    const nodes = parseArguments(text.slice(start, end));
    if (nodes?.length === 1 && nodes[0].type !== "SpreadElement") return end;
  }
  throw new UserError(
    `This \${…} holds no single expression: \${${text.slice(start)}\n` +
      "For one of the shell's own, write \\${…}.",
  );
}

/** Cuts a line at each `${expr}`. `\${` is the shell's own `${`. */
function splitTemplate(text: string): { parts: string[]; expressions: string[] } {
  const parts = [""];
  const expressions: string[] = [];
  for (let at = 0; at < text.length;) {
    if (text.startsWith("${", at)) {
      const end = closingBrace(text, at + 2);
      expressions.push(`(${text.slice(at + 2, end)}\n)`);
      parts.push("");
      at = end + 1;
    } else {
      const isEscaped = text.startsWith("\\${", at);
      parts[parts.length - 1] += isEscaped ? "${" : text[at];
      at += isEscaped ? 3 : 1;
    }
  }
  return { parts, expressions };
}

async function commandLineOf(session: Session, call: CommandCall): Promise<string> {
  const text = requiredText(call);
  const [only, other] = parseArguments(text) ?? [];
  const [literal] = other ? [] : literalArguments(text) ?? [];
  if (typeof literal === "string") return literal;
  const isTemplate = !other && only?.type === "TemplateLiteral";
  if (call.isCall && !isTemplate) {
    const [line, extra] = await session.act("words", { args: text });
    if (extra !== undefined) throw new UserError("sh takes one command line");
    await approve(session, `sh ${line}`);
    return String(line);
  }
  const { parts, expressions } = splitTemplate(isTemplate ? text.slice(1, -1) : text);
  if (expressions.length === 0) return parts[0];
  const computed = await session.act("words", { args: expressions.join(", ") });
  const values = expressions.map((_, index) => String(computed[index]));
  const quoted = values.map((value) => JSON.stringify(value));
  await approve(session, `sh ${String.raw({ raw: parts }, ...quoted)}`);
  return shellCommandLine(parts, values);
}

/** Runs a command's text in the shell. */
export async function runShellCommand(session: Session, call: CommandCall): Promise<void> {
  const line = await commandLineOf(session, call);
  const { printer } = session.invocation;
  printer.endLine();
  printer.flush();
  const status = await runShell(line);
  if (status !== 0) session.print(`The shell exited with status ${status}`, "warning");
}
