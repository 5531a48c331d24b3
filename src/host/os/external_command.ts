import { escapeControls } from "../../shared/base/text.ts";
import { expandHome, isWindows, join, pathFolders } from "../../shared/base/paths.ts";
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { statOf } from "../../shared/base/files.ts";

const SIGNAL_DELAY_MS = 500;

/**
 * A command as an argument list. A string is split at spaces, with a shell's quotes and none of its
 * expansions. A backslash escapes only a space, a quote or itself, and on Windows nothing.
 */
export function splitCommand(command: string | readonly string[], setting: string): string[] {
  if (typeof command !== "string") return [...command];
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let at = 0; at < command.length; at++) {
    const char = command[at];
    const escapable = quote === "" ? /[\s"'\\]/ : /["\\]/;
    if (char === "\\" && !isWindows && quote !== "'" && escapable.test(command[at + 1] ?? "")) {
      word = (word ?? "") + command[++at];
    } else if (char === quote || (!quote && (char === '"' || char === "'"))) {
      quote = quote ? "" : char;
      word ??= "";
    } else if (quote || !/\s/.test(char)) {
      word = (word ?? "") + char;
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  if (quote) throw new UserError(`${setting} has an unclosed ${quote}: ${escapeControls(command)}`);
  return word === undefined ? words : [...words, word];
}

/** The path of a program, looked up as a shell would. */
export function findProgram(name: string): string | undefined {
  const isPath = name.includes("/") || (isWindows && name.includes("\\"));
  const places = isPath ? [expandHome(name)] : pathFolders().map((folder) => join(folder, name));
  // On Windows, the file with no extension beside a .cmd shim is a script for other systems.
  const endings = !isWindows || /\.(exe|com|cmd|bat)$/i.test(name)
    ? [""]
    : [".exe", ".com", ".cmd", ".bat"];
  return places.flatMap((place) => endings.map((ending) => place + ending)).find((path) => {
    const info = statOf(path);
    return info?.isFile && (isWindows || isPath || (info.mode! & 0o111) !== 0);
  });
}

/** Only cmd.exe can start a .cmd shim, and it reads the arguments twice: once more inside the shim. */
function shimCommandLine(path: string, args: string[]): string {
  const escape = (text: string): string => text.replace(/[()[\]%!^"`<>&|;, *?]/g, "^$&");
  const words = args.map((arg) => {
    if (/[\r\n]/.test(arg)) throw new Error("an argument holds a line break");
    return escape(escape(`"${arg.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, "$&$&")}"`));
  });
  return [escape(path), ...words].join(" ");
}

/** What starts cmd.exe on a command line, untouched. */
export function cmdInvocation(line: string): [string, Deno.CommandOptions] {
  const args = ["/d", "/v:off", "/s", "/c", `"${line}"`];
  return [Deno.env.get("ComSpec") ?? "cmd.exe", { args, windowsRawArguments: true }];
}

/** Runs a process on irt's terminal and returns its status. Ctrl-C is for it, and does not end irt. */
export async function runInForeground(
  program: string,
  options: Deno.CommandOptions,
  input?: Uint8Array,
): Promise<number> {
  const signals: Deno.Signal[] = isWindows ? ["SIGINT"] : ["SIGINT", "SIGQUIT"];
  const { promise: signalled, resolve: onSignal } = Promise.withResolvers<void>();
  for (const signal of signals) Deno.addSignalListener(signal, onSignal);
  try {
    // Piped input holds the session's next entries, which the program must not use up.
    const stdin = input ? "piped" : Deno.stdin.isTerminal() ? "inherit" : "null";
    const child = new Deno.Command(program, { ...options, stdin }).spawn();
    // A pager that is left early closes its input, which is no fault.
    const fed = input && ReadableStream.from([input]).pipeTo(child.stdin).catch(() => {});
    const { code } = await child.status;
    await fed;
    if (code > 128) {
      // The key that ended the program signalled irt too, which may hear of it later.
      const timer = setTimeout(onSignal, SIGNAL_DELAY_MS);
      await signalled;
      clearTimeout(timer);
    }
    return code;
  } finally {
    for (const signal of signals) Deno.removeSignalListener(signal, onSignal);
  }
}

/** How {@link runProgram} runs a program. */
export interface RunOptions {
  /** The setting that names the program, for messages. */
  setting: string;
  /** What it reads in place of the terminal. */
  input?: string | Uint8Array;
  /** Whether to drop its output. */
  quiet?: boolean;
  env?: Record<string, string>;
}

/** Runs a program from an argument list, never through a shell, and returns its exit status. */
export async function runProgram(words: readonly string[], options: RunOptions): Promise<number> {
  const [name = "", ...args] = words;
  const { setting, input, quiet, env } = options;
  try {
    const path = findProgram(name);
    if (!path) throw new Error("no such program");
    const isShim = isWindows && /\.(cmd|bat)$/i.test(path);
    const [program, start] = isShim ? cmdInvocation(shimCommandLine(path, args)) : [path, { args }];
    const output = quiet ? "null" : "inherit";
    const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
    return await runInForeground(program, { ...start, env, stdout: output, stderr: output }, bytes);
  } catch (error) {
    const reason = messageOf(error).replace(/^Failed to spawn '.*': | \(os error \d+\)/g, "");
    const message =
      `Cannot start "${name}": ${reason}. Set ${setting} in ~/.irtrc.ts to change it.`;
    throw new UserError(escapeControls(message), { cause: error });
  }
}
