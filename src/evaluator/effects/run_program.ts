import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { dirname, fromFileUrl, resolve, toFileUrl } from "../../shared/base/paths.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { after, sleep } from "../../shared/deno/timers.ts";
import { kindAt, realPath } from "../../shared/base/files.ts";
import type { FolderFile, ProgramExit, ScriptRun } from "../../shared/protocol/programs.ts";
import { isRecord } from "../../shared/settings/setting_checks.ts";
import { resumed } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { observers } from "../observers.ts";
import { environment } from "../../shared/secrets/find_secrets.ts";
import { readDuration } from "./virtual_time.ts";
import { mayRead } from "../../shared/base/permissions.ts";
import { decodeOutput, decodeUtf8 } from "../../shared/base/decode_text.ts";

interface Options {
  stdin: string;
  env: Record<string, string | undefined>;
  files?: Record<string, string | Uint8Array>;
  timeout: number;
}

const SCRIPT_NAME = /\.[cm]?[jt]sx?$/;
const SCRIPT_LINE = /^#!.*\b(node|deno|tsx|ts-node)\b/;
const FOLDER_NAME = "<tmp>";
const POLL_MS = 5;
const encoder = new TextEncoder();
const isText = (value: unknown): boolean => typeof value === "string";

function readOptions(args: unknown, given: unknown): Options {
  const check = (isRight: unknown, what: string): void => {
    if (!isRight) throw new UserError(`run_program takes ${what}`);
  };
  check(Array.isArray(args) && args.every(isText), 'its arguments as strings, as in ["-n", "2"]');
  const { stdin = "", env = {}, files, timeout = "30s", ...others } = Object(given);
  const [unknown] = Object.keys(others);
  const known = "the options stdin, env, files and timeout";
  check(isRecord(given) && !unknown, unknown ? `${known}, but got ${unknown}` : known);
  check(isText(stdin), "stdin as a string");
  const holds = (object: unknown, test: (value: unknown) => boolean): boolean =>
    isRecord(object) && Object.values(object).every((value) => isText(value) || test(value));
  check(holds(env, (value) => value === undefined), 'env as strings, as in { PORT: "80" }');
  check(
    files === undefined || holds(files, (value) => value instanceof Uint8Array),
    'files as strings or bytes, as in { "in.txt": "hello" }',
  );
  return { stdin, env, files, timeout: readDuration(timeout, "The timeout of run_program") };
}

/** A command with a slash or a script's extension is a file. Any other is found on the PATH. */
function findFile(command: unknown, from: string): string | undefined {
  if (command instanceof URL) return fromFileUrl(command);
  if (typeof command !== "string" || !command) {
    throw new UserError('run_program needs a script or a command, as in run_program("./cli.ts")');
  }
  if (command.startsWith("file:")) return fromFileUrl(command);
  if (!/[\\/]/.test(command) && !SCRIPT_NAME.test(command)) return undefined;
  const path = resolve(dirname(fromFileUrl(from)), command);
  // A program may be allowed to run where its file may not be read.
  if (kindAt(path) === "file" || !mayRead(path)) return path;
  throw new UserError(`run_program cannot find ${command}. Its path is relative to this file.`);
}

function isProjectScript(path: string): boolean {
  if (isPackageUrl(toFileUrl(path))) return false;
  if (SCRIPT_NAME.test(path)) return true;
  if (!mayRead(path)) return false;
  using file = Deno.openSync(path);
  const start = new Uint8Array(200);
  return SCRIPT_LINE.test(decodeOutput(start.subarray(0, file.readSync(start) ?? 0)));
}

/** Starts a program that is not a script of the project. Deno checks the permission. */
function spawn(program: string, args: string[], options: Options, cwd?: string) {
  const all = { ...environment(), ...options.env };
  const env = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  const clearEnv = Object.values(options.env).includes(undefined);
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  const child = new Deno.Command(program, { args, cwd, clearEnv, env: env as never, ...pipes })
    .spawn();
  // A program need not read its input.
  ReadableStream.from([encoder.encode(options.stdin)]).pipeTo(child.stdin).catch(() => {});
  const running = {
    exit: undefined as ProgramExit | undefined,
    kill: (): void => orUndefined(() => child.kill("SIGKILL")),
  };
  resumed(child.output()).then(({ code, stdout, stderr }) =>
    running.exit = { code, stdout: decodeOutput(stdout), stderr: decodeOutput(stderr) }
  );
  return running;
}

function scriptRun(path: string, args: string[], { stdin, env }: Options): ScriptRun {
  const variables = Object.entries({ ...environment(), ...env });
  // Windows keeps each drive's working folder in a variable that cannot be set.
  const settable = variables.filter(([name]) => !name.startsWith("="));
  const list = settable.map(([name, value]) => ({ name, value }));
  return { url: toFileUrl(path), args, stdin, env: list, cwd: Deno.cwd() };
}

/** The result, with the temporary folder's path replaced by a name that never changes. */
function resultOf(exit: ProgramExit, folder?: string, changed: FolderFile[] = []): object {
  const { code, stdout, stderr } = exit;
  if (!folder) return { code, stdout, stderr };
  const inUrl = toFileUrl(folder).slice("file://".length);
  const spellings = [inUrl, JSON.stringify(folder).slice(1, -1), folder];
  const pattern = new RegExp(spellings.map(RegExp.escape).join("|"), "g");
  const stable = (text: string): string => text.replace(pattern, FOLDER_NAME);
  const contentOf = (bytes: Uint8Array): string | Uint8Array => {
    const text = decodeUtf8(bytes);
    return text === undefined ? bytes : stable(text);
  };
  const files = changed.map(({ name, base64 }) =>
    [name, base64 === undefined ? null : contentOf(Uint8Array.fromBase64(base64))] as const
  );
  return { code, stdout: stable(stdout), stderr: stable(stderr), files: Object.fromEntries(files) };
}

/** The `run_program` helper. `from` is the URL that a relative path starts from. */
export async function runProgram(
  { channel, waits, file }: Evaluator,
  from: string,
  [command, args = [], given = {}]: unknown[],
): Promise<object> {
  const options = readOptions(args, given), words = args as string[];
  const path = findFile(command, from);
  const isScript = path !== undefined && isProjectScript(realPath(path));
  const { id, folder } = channel.ask({
    type: "startProgram",
    script: isScript ? scriptRun(realPath(path), words, options) : undefined,
    files: options.files && Object.entries(options.files).map(([name, content]) => ({
      name,
      base64: (typeof content === "string" ? encoder.encode(content) : content).toBase64(),
    })),
  });
  let child: ReturnType<typeof spawn> | undefined;
  const stop = (): void => {
    child?.kill();
    channel.ask({ type: "pollProgram", id, kill: true });
  };
  file.exitHooks.push(stop);
  waits.realTasks++;
  try {
    if (!isScript) child = spawn(path ?? command as string, words, options, folder);
    // Counted in real timers, since the file may have stopped every clock.
    let isLate = false;
    using _limit = after(options.timeout, () => isLate = true);
    while (!isLate && file.exitHooks.includes(stop)) {
      await resumed(sleep(POLL_MS));
      if (child && !child.exit) continue;
      const answer = channel.ask({ type: "pollProgram", id, kill: false });
      const exit = child?.exit ?? answer?.exit;
      if (!exit) continue;
      observers.counter?.add(exit.counts ?? []);
      return resultOf(exit, folder, answer?.changed);
    }
    // The file has ended, and nothing waits for the result.
    if (!isLate) return new Promise(() => {});
    throw new UserError(
      `${command} was killed, since it had not ended after ${options.timeout / 1000} s. ` +
        'To allow more, give run_program an option such as { timeout: "2m" }.',
    );
  } finally {
    waits.realTasks--;
    if (file.exitHooks.includes(stop)) file.exitHooks.splice(file.exitHooks.indexOf(stop), 1);
    stop();
  }
}
