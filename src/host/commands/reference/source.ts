import { escapeControls } from "../../../shared/base/text.ts";
import { indentAt, Lines } from "../../../shared/base/lines.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import type { Command, CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { startOfDocComment } from "../../compiler/syntax/find_function.ts";
import { paintCode } from "../output.ts";
import { codeAt, functionIn } from "../editing/written_code.ts";

const CONTEXT_LINES = 5;

/** Takes an indentation off each line after the first. */
function outdent(code: string, indent: string): string {
  return code.split(/\r\n?|\n/)
    .map((line) => line.startsWith(indent) ? line.slice(indent.length) : line).join("\n");
}

async function showSource(session: Session, { name, text: args }: CommandCall): Promise<void> {
  const { theme } = session.invocation;
  const fn = await session.act("functionFacts", { args, options: { command: name } });
  const source = fn.place && await codeAt(session, fn.place);
  const written = source && functionIn(source, fn);
  if (written) {
    const [{ text }, { start, end, line }] = [source, written];
    const code = outdent(text.slice(startOfDocComment(text, start), end), indentAt(text, start));
    session.print(`From ${shownPath(fn.place!.file)}:${line}`, "muted");
    return session.print(paintCode(code, theme));
  }
  if (fn.code === undefined) {
    throw new UserError(`${fn.name || "This"} is built in, and has no source. Try ri ${args}`);
  }
  const { file, line } = fn.place ?? {};
  const from = file ? `From ${shownPath(file)}${line ? `:${line}` : ""}` : escapeControls(fn.name);
  session.print(`${from || "The function"}, as JavaScript runs it`, "muted");
  session.print(paintCode(outdent(fn.code, indentAt(fn.code, fn.code.length)), theme));
}

async function whereAmI(session: Session): Promise<void> {
  const { options: { location }, invocation: { theme } } = session;
  if (!location) return session.print("At the prompt, in no file.", "muted");
  const code = await codeAt(session, location);
  if (!code) throw new UserError(`The session is at ${lineText(location)}, which cannot be read`);
  const count = new Lines(code.text.trimEnd()).count;
  const first = Math.max(1, location.line - CONTEXT_LINES);
  const last = Math.min(count, location.line + CONTEXT_LINES);
  // The lines above decide the colours, since these may begin inside a comment or a template.
  const above = code.text.split(/\r\n?|\n/, last).join("\n");
  const rows = paintCode(above, theme).split("\n").slice(first - 1).map((text, index) => {
    const marker = first + index === location.line ? theme.paint("heading", "->") : "  ";
    const number = theme.paint("muted", `${String(first + index).padStart(`${last}`.length)}:`);
    return ` ${marker} ${number} ${text}`.trimEnd();
  });
  session.print(`From ${lineText(location)}`, "muted");
  session.print(rows.join("\n"));
}

/** The commands that print the user's code. */
export const SOURCE_COMMANDS: Command[] = [{
  names: ["show_source"],
  usage: "fn",
  summary: "Print a function or class as it is written",
  takes: "code",
  run: showSource,
}, {
  names: ["whereami"],
  summary: "Print the lines around the place where this session opened",
  run: whereAmI,
}];
