import { escapeControls } from "../../shared/base/text.ts";
import { Lines } from "../../shared/base/lines.ts";
import { nearestName } from "../../shared/base/nearest_name.ts";
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { requireWorkingFolder } from "../os/file_bytes.ts";
import {
  argumentList,
  commandLineAt,
  type FindCommand,
  nextPiece,
  type Piece,
  readBeforeComment,
} from "../compiler/syntax/pieces.ts";
import { claimNames, importedNames, isClaimed } from "./claimed_names.ts";
import type { CommandSet } from "./command.ts";
import { evaluate } from "./evaluate.ts";
import { EvaluatorGone, RequestFailure } from "../run/evaluator/evaluator_client.ts";
import { noteLeftOut } from "./record_step.ts";
import type { Session } from "./session.ts";
import { SyntaxProblem } from "../run/sources.ts";
import { hintAtName, hintAtShell } from "./hints.ts";

/** The commands that lead out of a working folder that has been deleted. */
const NEED_NO_FOLDER: unknown[] = ["cd", "exit", "abort"];

/** irt's names for what other consoles have. */
const ELSEWHERE = new Map([["load", "source"], ["irb_load", "source"], ["editor", "edit"]]);

/** Tells commands from code, given the command names that the user has declared as their own. */
export function commandFinder(commands: CommandSet, declared: readonly string[]): FindCommand {
  return ({ name, isDotted, args }) => {
    const command = isDotted || !declared.includes(name) ? commands.find(name) : undefined;
    if (!isDotted && command?.onlyWith?.test(args) === false) return undefined;
    return command && (command.takes === "code" ? "code" : "text");
  };
}

/** Asks the evaluator which of these command names are the user's own just now. */
export async function declaredAmong(session: Session, names: string[]): Promise<string[]> {
  const declared = await session.declared(names);
  claimNames(session, declared);
  return declared;
}

/** Code with the calls of commands that give a value, such as `a(5)`, spelled out. */
async function inlineCommands(
  session: Session,
  commands: CommandSet,
  code: string,
): Promise<string> {
  for (const name of new Set(code.match(/(?<![\w$.])[\w$]+(?=\s*\()/g))) {
    const inline = commands.find(name)?.inline;
    if (!inline || (await declaredAmong(session, [name])).length > 0) continue;
    try {
      if (!isClaimed(session, name)) code = inline(session, code);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error; // The compiler will say where.
    }
  }
  return code;
}

async function runCommand(
  session: Session,
  commands: CommandSet,
  { name, args }: Extract<Piece, { kind: "command" }>,
  line: string,
): Promise<void> {
  const command = commands.find(name);
  if (!command) {
    const nearest = ELSEWHERE.get(name) ?? nearestName(name, commands.names);
    const mayBeMember = !/^\s*\S+\s+[\w."'~]/.test(line) && !ELSEWHERE.has(name);
    const guess = nearest ? ` (did you mean .${nearest}?)` : "";
    const advice = mayBeMember ? `. To go on from the last value, write _.${name}` : "";
    throw new UserError(`There is no command .${name}${guess}${advice}`);
  }
  // In the debugger, `n` steps wherever the file's own `n` is out of sight.
  const mayBeOwn = !session.options.isDebugger || args.isCall;
  if (mayBeOwn && isClaimed(session, name) && !line.trimStart().startsWith(".")) {
    throw new UserError(
      `${name} is not defined now, and was a name of yours. For the command, write .${name}`,
    );
  }
  const { onlyBeginsAsCall, ...bare } = readBeforeComment(line);
  if (command.takes === "path" || command.mayTakePath) args = bare;
  if (onlyBeginsAsCall && command.inline) {
    const code = line.replace(/^\s*\./, "");
    return void await evaluate(session, command.inline(session, code));
  }
  if (onlyBeginsAsCall && (command.takes === "path" || command.isFunctionLike)) {
    throw new UserError(`${name} is a command, and its call cannot be part of an expression`);
  }
  if (command.takes === "code") {
    args = { ...args, text: await inlineCommands(session, commands, args.text) };
  }
  if (!command.keepsLastValue) session.latest = "other";
  if (!command.takes && !command.usage && args.text && !args.text.startsWith("//")) {
    const fault = `${name} is a command (${command.names[0]}), and takes no arguments.`;
    throw new UserError(`${fault} No variable is named ${name}.`);
  }
  if (command.repeats) session.repeated = name;
  const noteArguments = (): void => {
    if (command.takes !== "code" || command.inline) return;
    noteLeftOut(session, argumentList(args.text), { text: line, reason: "it is a command" });
  };
  try {
    await command.run(session, { ...args, name, commands });
  } catch (error) {
    if (error instanceof RequestFailure) noteArguments();
    throw error;
  }
  noteArguments();
}

/** Shows why something that the user typed did not work. Only a lost evaluator is passed on. */
export function showFailure(session: Session, error: unknown): void {
  if (error instanceof EvaluatorGone) throw error;
  if (error instanceof SyntaxProblem) session.printProblem(error.problem);
  else if (error instanceof RequestFailure) session.printError(error.report);
  else session.print(escapeControls(messageOf(error), "\n"), "error");
}

/** Runs what was typed, pasted or piped: commands, and the code between them. Says whether all went well. */
export async function runEntry(
  first: Session,
  commands: CommandSet,
  text: string,
): Promise<boolean> {
  const { consoleState } = first;
  // IPython's way to ask for help.
  text = text.replace(/^\s*\?\s*([\w.]*)\s*$/, (_, topic) => topic ? `.ri ${topic}` : ".hh");
  const looksLikeCommand = (offset: number): string | undefined => {
    const line = commandLineAt(text, offset);
    return line && (line.isDotted || commands.find(line.name)) ? line.name : undefined;
  };
  let succeeded = true;
  let isCutShort = false;
  let from = 0;
  while (from <= text.length && succeeded && consoleState.current?.isClosed === false) {
    const session = consoleState.current;
    const name = looksLikeCommand(from);
    let isHidden = false;
    const pointToCommand = (): void =>
      session.print(`${name} is a variable here; the command is .${name}`, "muted");
    try {
      const declared = name ? await declaredAmong(session, [name]) : [];
      const find = commandFinder(commands, declared);
      const piece = nextPiece(text, from, find);
      isHidden = declared.length > 0 && piece.kind === "code";
      session.repeated = undefined;
      let { end } = piece;
      // Whether the next such line is a command depends on what this code declares.
      while (piece.kind === "code" && end < text.length && !looksLikeCommand(end + 1)) {
        end = nextPiece(text, end + 1, find).end;
      }
      const part = text.slice(from, end);
      from = end + 1;
      session.entryLine = session.line;
      session.line += new Lines(part).count;
      const commandName = piece.kind === "command" && commands.find(piece.name)?.names[0];
      if (!NEED_NO_FOLDER.includes(commandName)) requireWorkingFolder();
      if (piece.kind === "command") await runCommand(session, commands, piece, part);
      else {
        const code = await inlineCommands(session, commands, part);
        const started = performance.now();
        succeeded = await evaluate(session, code, { onCutShort: () => isCutShort = true });
        if (consoleState.memory.measure && code.trim()) {
          const seconds = (performance.now() - started) / 1000;
          session.print(`processing time: ${seconds.toFixed(4)}s`, "muted");
        }
        if (isHidden && session.options.isDebugger && part.trim() === name) pointToCommand();
      }
    } catch (error) {
      if (error instanceof SyntaxProblem) {
        claimNames(session, importedNames(text));
        session.latest = "other";
      }
      showFailure(session, error);
      if (error instanceof SyntaxProblem && isHidden) pointToCommand();
      if (error instanceof RequestFailure) await hintAtName(session, error.report.headline);
      succeeded = false;
    }
  }
  if (!succeeded && (looksLikeCommand(0) ?? "ls") === "ls") hintAtShell(first, text);
  if (!succeeded && !first.runState.leaveRequest && (isCutShort || text.slice(from).trim())) {
    first.print("The rest of the entry was not run.", "warning");
  }
  return succeeded;
}
