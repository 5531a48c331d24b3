import { basename, expandHome, join, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { isVariableName } from "../../../shared/base/variable_names.ts";
import type { CommandCall } from "../../console/command.ts";
import { declaredAmong } from "../../console/run_entry.ts";
import type { Session } from "../../console/session.ts";
import { fileError } from "../../os/file_bytes.ts";
import { entryAt, statOf } from "../../../shared/base/files.ts";
import * as files from "../../os/file_operations.ts";
import { TextFile } from "../../os/text_file.ts";
import { quote } from "../../compiler/saved_forms/quote.ts";
import { echo } from "../output.ts";
import { printable } from "../../../shared/base/text.ts";
import { type Word, wordArguments } from "./words.ts";

interface Use {
  session: Session;
  call: CommandCall;
  words: Word[];
}

/** The arguments as absolute paths, if there are between `least` and `most` of them. */
function pathsOf({ call, words }: Use, least = 1, most = Infinity): string[] {
  if (words.length < least || words.length > most) {
    throw new UserError(`Usage: ${call.name} ${call.commands.find(call.name)?.usage}`);
  }
  // An empty path would resolve to the working directory.
  if (words.includes("")) throw new UserError(`${call.name} was given an empty path`);
  return words.map((word) => resolve(expandHome(String(word))));
}

/** Runs a step on a path, and turns a failure into a message for the user. */
function doing<T>(action: string, path: string, step: (path: string) => T): T {
  try {
    return step(path);
  } catch (error) {
    throw error instanceof UserError ? error : fileError(action, path, error);
  }
}

function each(action: string, step: (path: string) => void): (use: Use) => void {
  return (use) => pathsOf(use).forEach((path) => doing(action, path, step));
}

/** Copies or moves paths to a new name or into a folder. Replacing anything needs a yes. */
function transfer(
  action: string,
  step: (from: string, to: string) => void,
): (use: Use) => Promise<void> {
  return async (use) => {
    const sources = pathsOf(use, 2);
    const target = sources.pop()!;
    const isFolder = statOf(target)?.isDirectory;
    if (!isFolder && (sources.length > 1 || /[\\/]$/.test(String(use.words.at(-1))))) {
      throw new UserError(`There is no folder ${shownPath(target)}`);
    }
    for (const from of sources) {
      const to = isFolder ? join(target, basename(from)) : target;
      doing(action, from, Deno.lstatSync);
      if (statOf(from) && statOf(to) && Deno.realPathSync(from) === Deno.realPathSync(to)) {
        throw new UserError(`${shownPath(from)} and ${shownPath(to)} are the same`);
      }
      const what = statOf(to)?.isDirectory ? "what it holds of the same names" : "it";
      const question = `${shownPath(to)} exists. Replace ${what}?`;
      if (!entryAt(to) || await use.session.confirm(question)) {
        doing(`${action} ${shownPath(from)} to`, to, () => step(from, to));
      } else use.session.print(`${shownPath(to)} is left as it was.`, "warning");
    }
  };
}

async function changeDirectory(use: Use): Promise<void> {
  const { session, call } = use;
  const [path] = pathsOf(use.words.length > 0 ? use : { ...use, words: ["~"] }, 1, 1);
  if (!doing("enter", path, Deno.statSync).isDirectory) {
    throw new UserError(`${shownPath(path)} is not a folder`);
  }
  await session.act("changeDirectory", { options: { path } });
  doing("enter", path, Deno.chdir);
  echo(session, call, quote(Deno.cwd()));
}

function changeMode(use: Use): void {
  const [, ...paths] = pathsOf(use, 2);
  const [mode] = use.words;
  // The number 644 is not the mode 644, and would set bits that nobody means to.
  const isNumber = typeof mode === "number";
  const change = files.readMode(isNumber ? mode.toString(8).padStart(3, "0") : mode);
  if (!change || (isNumber && mode > 0o777)) {
    throw new UserError(`${mode} is not a mode. Write it as "644", 0o644 or "u+x".`);
  }
  for (const path of paths) {
    doing("change", path, () => Deno.chmodSync(path, change(Deno.statSync(path).mode ?? 0)));
  }
}

const COMMANDS = {
  pwd: ({ session, call }) => echo(session, call, quote(Deno.cwd())),
  cd: changeDirectory,
  cat(use): void {
    for (const path of pathsOf(use)) {
      const { text } = TextFile.read(path);
      if (text) use.session.print(printable(text).replace(/\n$/, ""));
    }
  },
  touch: each("touch", (path) => {
    if (statOf(path)) Deno.utimeSync(path, new Date(), new Date());
    else Deno.openSync(path, { append: true, create: true }).close();
  }),
  mkdir: each("make", (path) => Deno.mkdirSync(path)),
  mkdir_p: each("make", (path) => Deno.mkdirSync(path, { recursive: true })),
  cp: transfer("copy", files.copyFile),
  cp_r: transfer("copy", files.copyTree),
  mv: transfer("move", files.move),
  rm: each("remove", (path) => {
    if (Deno.lstatSync(path).isDirectory) throw new Error("it is a folder; use rmdir or rm_rf");
    Deno.removeSync(path);
  }),
  rm_rf: each("remove", files.removeTree),
  rmdir: each("remove", (path) => {
    if (!Deno.lstatSync(path).isDirectory) throw new Error("it is not a folder");
    Deno.removeSync(path);
  }),
  ln_s(use): void {
    const [target, place] = pathsOf(use, 2, 2);
    const link = statOf(place)?.isDirectory ? join(place, basename(target)) : place;
    // A relative target stays as it was typed, since it is read from the link's own folder.
    doing("make the link", link, () => files.makeLink(expandHome(String(use.words[0])), link));
  },
  chmod: changeMode,
  compare_files(use): void {
    const [first, second] = pathsOf(use, 2, 2);
    for (const path of [first, second]) {
      if (!doing("read", path, Deno.statSync).isFile) {
        throw new UserError(`${shownPath(path)} is not a file`);
      }
    }
    const isSame = doing("compare", first, () => files.sameContent(first, second));
    echo(use.session, use.call, String(isSame));
  },
} satisfies Record<string, (use: Use) => void | Promise<void>>;

/** The name of a file command. */
export type FileCommandName = keyof typeof COMMANDS;

/** Runs a file command. */
export async function runFileCommand(session: Session, call: CommandCall): Promise<void> {
  const words = await wordArguments(session, call);
  const { name, text, isCall } = call;
  // `cat path` must not quietly mean a file named "path" to someone who has such a variable.
  const unknown = isCall
    ? []
    : text.split(/[\s,]+/).filter((word) => words.includes(word) && isVariableName(word))
      .filter((word) => !entryAt(word));
  const [variable] = unknown.length > 0 ? await declaredAmong(session, unknown) : [];
  if (unknown.includes(variable)) {
    throw new UserError(
      `Bare words are paths. For the variable write ${name}(…${variable}…), ` +
        `and for a file of that name, ./${variable}`,
    );
  }
  await COMMANDS[name as FileCommandName]({ session, call, words });
}
