import type { Command, CommandCall } from "../../console/command.ts";
import { declaredAmong, runEntry } from "../../console/run_entry.ts";
import type { Session } from "../../console/session.ts";
import { commandLineAt } from "../../compiler/syntax/pieces.ts";
import type { FileCommandName } from "./files.ts";
import { copyOut, pageOut } from "../output.ts";
import { printable } from "../../../shared/base/text.ts";
import { attempt, orUndefined } from "../../../shared/base/errors.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { approve } from "../trust.ts";

// deno-lint-ignore no-control-regex
const COLOR = /(\x1b\[[\d;]*m)/;

const FILE_COMMANDS: Record<FileCommandName, [usage: string | undefined, summary: string]> = {
  pwd: [undefined, "Print the working directory"],
  cd: ["[folder]", "Change the working directory; with none, go home"],
  cat: ["files", "Print files"],
  touch: ["files", "Create files, or update their times"],
  mkdir: ["folders", "Make folders"],
  mkdir_p: ["folders", "Make folders, and any that are missing above them"],
  cp: ["files target", "Copy files"],
  cp_r: ["paths target", "Copy files and whole folders"],
  mv: ["paths target", "Move or rename files and folders"],
  rm: ["files", "Remove files"],
  rm_rf: ["paths", "Remove files and whole folders"],
  rmdir: ["folders", "Remove empty folders"],
  ln_s: ["target link", "Make a symbolic link"],
  chmod: ["mode paths", "Change permissions, as in chmod 644 a.txt or chmod u+x run.sh"],
  compare_files: ["a b", "Say whether two files hold the same bytes"],
};

/** Commands that do more than print. After `pg`, such a name is read as a variable's. */
function isPageable({ commands }: CommandCall, name: string): boolean {
  const command = commands.find(name);
  const group = commands.groups.find((each) => each.commands.includes(command!));
  if (!group) return false;
  return /^(Log|Inspect|Docs|Custom)$/.test(group.title)
    ? !/^(irt|cb|fg|kill|save_conf)$/.test(name)
    : /^(cat|pwd|backtrace|where|list|var)$/.test(command!.names[0]);
}

async function runPager(session: Session, call: CommandCall): Promise<void> {
  const { text: args, commands } = call;
  const line = commandLineAt(args, 0);
  const isCommand = line && isPageable(call, line.name) &&
    (line.isDotted || (await declaredAmong(session, [line.name])).length === 0);
  if (isCommand) {
    // It is one entry, and has had its line.
    session.line = session.entryLine;
    const run = (): Promise<unknown> => runEntry(session, commands, args);
    return await pageOut(session, await session.invocation.printer.capture(run));
  }
  const options = { width: session.invocation.printer.columns };
  const pieces = (await session.act("pageText", { args, options })).split(COLOR);
  // Colours are the one kind of escape code that the user's output may keep.
  await pageOut(session, pieces.map((piece, at) => at % 2 ? piece : printable(piece)).join(""));
}

async function copyValue(session: Session, { text: args }: CommandCall): Promise<void> {
  const texts = await session.act("inspected", { args, options: { width: 80 } });
  await copyOut(session, texts.join("\n"));
}

function clearScreen({ invocation: { printer } }: Session): void {
  if (printer.rows === Infinity || Deno.env.get("TERM") === "dumb") return;
  printer.write("\x1b[H\x1b[2J");
  printer.assumeLineStart(true);
}

/** The shell, the pager and the file commands. */
export const SYSTEM_COMMANDS: Command[] = [
  {
    names: ["sh"],
    usage: "text",
    summary: "Run a line in the shell; ${expr} is inserted as one quoted word",
    details: "For a variable of the shell, write $NAME or \\${NAME}.",
    takes: "path",
    run: inEvaluatorFolder(async () => (await import("./shell.ts")).runShellCommand),
  },
  {
    names: ["pager", "pg", "less"],
    usage: "[value | command]",
    summary: "Page a value, _, or what a function or a command prints",
    takes: "code",
    run: runPager,
  },
  {
    names: ["copy"],
    usage: "[values]",
    summary: "Copy values, or _, to the clipboard, as pp prints them",
    takes: "code",
    run: copyValue,
  },
  { names: ["clear"], summary: "Clear the screen", keepsLastValue: true, run: clearScreen },
  ...Object.entries(FILE_COMMANDS).map(([name, [usage, summary]]): Command => ({
    names: [name],
    usage,
    summary,
    details: usage && `Bare words are paths. In parentheses the arguments are code: ${name}(…).`,
    takes: usage ? "path" : undefined,
    run: inEvaluatorFolder(async () => (await import("./files.ts")).runFileCommand),
  })),
];

/**
 * Runs a command in the working directory of the user's code, which `Deno.chdir` may have moved.
 * irt's own goes back afterwards: a replay starts from there, and makes that call again.
 */
function inEvaluatorFolder(load: () => Promise<Command["run"]>): Command["run"] {
  return async (session, call) => {
    const run = await load(), own = orUndefined(Deno.cwd);
    const folder = own && await session.act("workingDirectory");
    if (!folder || folder === own) return await run(session, call);
    await approve(session, `work in ${shownPath(folder)}`);
    Deno.chdir(folder);
    const entered = Deno.cwd();
    try {
      await run(session, call);
    } finally {
      attempt(() => Deno.cwd() === entered && Deno.chdir(own!));
    }
  };
}
