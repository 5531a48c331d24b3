import type { Command, CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { inCodeFolder } from "./code_folder.ts";
import type { FileCommandName } from "./files.ts";
import { pageOut, printable } from "../output.ts";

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

async function runPager(session: Session, { text: args }: CommandCall): Promise<void> {
  const options = { width: session.invocation.printer.columns };
  const pieces = (await session.act("pageText", { args, options })).split(COLOR);
  // Colours are the one kind of escape code that the user's output may keep.
  await pageOut(session, pieces.map((piece, at) => at % 2 ? piece : printable(piece)).join(""));
}

/** The shell, the pager and the file commands. */
export const SYSTEM_COMMANDS: Command[] = [
  {
    names: ["sh"],
    usage: "text",
    summary: "Run a line in the shell; ${expr} is inserted as one quoted word",
    details: "For a variable of the shell, write $NAME or \\${NAME}.",
    takes: "path",
    run: (session, call) =>
      inCodeFolder(
        session,
        async () => (await import("./shell.ts")).runShellCommand(session, call),
      ),
  },
  {
    names: ["pager", "pg", "less"],
    usage: "[value]",
    summary: "Page a value, _, or what a function prints",
    takes: "code",
    run: runPager,
  },
  ...Object.entries(FILE_COMMANDS).map(([name, [usage, summary]]): Command => ({
    names: [name],
    usage,
    summary,
    details: usage && `Bare words are paths. In parentheses the arguments are code: ${name}(…).`,
    takes: usage ? "path" : undefined,
    run: (session, call) =>
      inCodeFolder(session, async () => (await import("./files.ts")).runFileCommand(session, call)),
  })),
];
