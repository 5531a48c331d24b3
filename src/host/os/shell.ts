import { escapeControls } from "../../shared/base/text.ts";
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { cmdInvocation, runInForeground } from "./external_command.ts";
import { isWindows } from "../../shared/base/paths.ts";

/** Runs a line in the system's shell (`/bin/sh` or cmd.exe), and returns its exit status. */
export async function runShell(commandLine: string): Promise<number> {
  const [program, options] = isWindows
    ? cmdInvocation(commandLine)
    : ["/bin/sh", { args: ["-c", commandLine] }];
  try {
    return await runInForeground(program, options);
  } catch (error) {
    throw new UserError(`Cannot run the shell: ${escapeControls(messageOf(error))}`);
  }
}

function refuse(value: string, reason: string): never {
  throw new UserError(
    `Cannot pass "${escapeControls(value.slice(0, 60))}" to the shell: ${reason}`,
  );
}

/** Updates the stack of open quotes and brackets. Returns whether the text ends in a live `\` or `$`. */
function followQuotes(text: string, open: string[]): boolean {
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    const inner = open.at(-1);
    if (inner === "'") {
      if (char === "'") open.pop();
    } else if ((char === "\\" || char === "$") && at === text.length - 1) return true;
    else if (char === "\\" || text.startsWith("$$", at)) at++;
    else if (text.startsWith("$((", at)) {
      open.push("((", "(");
      at += 2;
    } else if (text.startsWith("$(", at)) open.push(text[++at]);
    else if (char === inner && char !== "(") open.pop();
    else if (char === "`" || (inner !== '"' && `"'(`.includes(char))) open.push(char);
    else if (char === ")" && inner?.startsWith("(")) open.pop();
  }
  return false;
}

// Values travel in variables, whose content a shell never reads as code. So even where the quoting
// around one is misjudged, as in a here-document, it cannot run.
function posixCommandLine(parts: readonly string[], values: readonly string[]): string {
  const open: string[] = [];
  let assignments = "";
  let line = "";
  values.forEach((value, index) => {
    const part = parts[index];
    line += followQuotes(part, open) ? `${part.slice(0, -1)}\\${part.at(-1)}` : part;
    if (value.includes("\0")) refuse(value, "it holds a NUL character");
    // Arithmetic is the exception: it evaluates what a variable holds.
    if (open.includes("((") && !/^-?\d+$/.test(value)) refuse(value, "$((…)) takes whole numbers");
    const name = `irt_value_${index + 1}`;
    assignments += `${name}='${value.replaceAll("'", "'\\''")}'; `;
    // This form is one word both inside and outside double quotes.
    const word = `\${${name}+"$${name}"}`;
    line += open.at(-1) === "'" ? `'${word}'` : word;
  });
  return assignments + line + (parts[values.length] ?? "");
}

function cmdCommandLine(parts: readonly string[], values: readonly string[]): string {
  let line = parts[0];
  values.forEach((value, index) => {
    if (/["%\r\n\0]/.test(value)) refuse(value, 'cmd.exe cannot quote ", % or a line break');
    const next = parts[index + 1] ?? "";
    const isQuoted = (line.match(/"[^"]*"?|\^./gs)?.at(-1) ?? "").split('"').length === 2 &&
      !line.endsWith('^"');
    const word = isQuoted && !next.startsWith('"') ? value : value.replace(/\\+$/, "$&$&");
    if (!isQuoted && /(?<!\^)(\^\^)*\^$/.test(line)) line += "^";
    line += (isQuoted ? word : `"${word}"`) + next;
  });
  return line;
}

/** Joins a template's parts with each value as one inert word, whatever quotes surround it. */
export function shellCommandLine(parts: readonly string[], values: readonly string[]): string {
  return (isWindows ? cmdCommandLine : posixCommandLine)(parts, values);
}
