// Runs the real CLI in a folder of its own. IRT_BIN names an executable to test in its place.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

const bin = Deno.env.get("IRT_BIN");
/** `deno task test` names the bundle here. */
const entry = Deno.env.get("IRT_ENTRY") ?? join(ROOT, "cli.ts");

/** The program and the arguments that start irt. */
export const IRT = bin ? [bin] : [Deno.execPath(), "run", "-A", "-q", entry];

/** A moved home would hide Deno's cache, and with it irt's dependencies. */
const DENO_DIR = Deno.env.get("DENO_DIR") ?? JSON.parse(
  new TextDecoder().decode(
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
  ),
).denoDir;

const INHERITED = /^(PATH|PATHEXT|SystemRoot|ComSpec|TMPDIR|TEMP|TMP|LANG|IRT_.*)$/i;

export interface RunOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
  /** Relative to the project. */
  cwd?: string;
}

/** A temporary folder with some files, and an empty home beside it. Use it with `using`. */
export class Project {
  readonly #base = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "irt_test_" }));
  readonly dir = join(this.#base, "project");
  readonly home = join(this.#base, "home");

  /** `command` starts irt, where that is not to be the usual way. */
  constructor(files: Record<string, string | Uint8Array> = {}, readonly command = IRT) {
    Deno.mkdirSync(this.dir);
    Deno.mkdirSync(this.home);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  /** A name that starts with `~/` is in the home folder. */
  path(name: string) {
    return name.startsWith("~/") ? join(this.home, name.slice(2)) : join(this.dir, name);
  }

  write(name: string, content: string | Uint8Array) {
    Deno.mkdirSync(dirname(this.path(name)), { recursive: true });
    Deno.writeFileSync(
      this.path(name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  }

  read(name: string) {
    return Deno.readTextFileSync(this.path(name));
  }

  /** All the variables that irt gets. */
  env(more: Record<string, string> = {}): Record<string, string> {
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => INHERITED.test(name));
    return {
      ...Object.fromEntries(inherited),
      HOME: this.home,
      USERPROFILE: this.home,
      DENO_DIR,
      DENO_NO_UPDATE_CHECK: "1",
      ...more,
    };
  }

  spawn(args: string[], { env, cwd = "." }: RunOptions = {}) {
    return new Deno.Command(this.command[0], {
      args: [...this.command.slice(1), ...args],
      cwd: this.path(cwd),
      env: this.env(env),
      clearEnv: true,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  }

  /** Runs irt to its end. `output` is stdout, then stderr. */
  async run(args: string[], options: RunOptions = {}) {
    const child = this.spawn(args, options);
    const { input = "" } = options;
    const writer = child.stdin.getWriter();
    const sent = writer.write(typeof input === "string" ? new TextEncoder().encode(input) : input)
      .then(() => writer.close()).catch(() => {});
    const result = await child.output();
    await sent;
    const [stdout, stderr] = [result.stdout, result.stderr].map((bytes) =>
      new TextDecoder().decode(bytes)
    );
    return { code: result.code, stdout, stderr, output: stdout + stderr };
  }

  /** Pipes entries into a session. `results` holds the text after each `=>`. */
  async session(entries: string[], args: string[] = [], options: RunOptions = {}) {
    const result = await this.run(args, { ...options, input: `${entries.join("\n")}\n` });
    const results = [...result.stdout.matchAll(/^ +=> (.*(?:\n {6,}(?!=>|#>).*)*)/gm)].map((
      found,
    ) => found[1]);
    return { ...result, results };
  }

  /** Starts irt in a terminal emulator. Use it with `await using`. */
  async terminal(
    args: string[] = [],
    { env, cwd = ".", ...size }: RunOptions & { cols?: number; rows?: number } = {},
  ) {
    const { startTerminal } = await import("./terminal.ts");
    return startTerminal(this.command[0], [...this.command.slice(1), ...args], {
      cwd: this.path(cwd),
      env: this.env({ TERM: "xterm-256color", ...env }),
      clearEnv: true,
      ...size,
    });
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.#base, { recursive: true });
  }
}

/** Runs one file, named `t.irt`. */
export async function runFile(
  source: string | Uint8Array,
  files: Record<string, string> = {},
  args: string[] = [],
) {
  using project = new Project({ "t.irt": source, ...files });
  return await project.run(["t.irt", ...args]);
}

/** Pipes entries into a scratch session. */
export async function runSession(
  entries: string[],
  files: Record<string, string> = {},
  args: string[] = [],
) {
  using project = new Project(files);
  return await project.session(entries, args);
}

/** Asserts that a run passed with exactly this many tests. */
export function assertPassed({ code, output }: { code: number; output: string }, tests: number) {
  assertHas(output, tests === 1 ? "The TEST is OK!" : `All ${tests} TESTs are OK!`);
  assert.equal(code, 0, output);
}

/** Asserts that a text holds each of some parts, in this order. */
export function assertHas(text: string, ...parts: string[]) {
  let from = 0;
  for (const part of parts) {
    const at = text.indexOf(part, from);
    assert.ok(at >= 0, `Expected ${JSON.stringify(part)} in:\n${text}`);
    from = at + part.length;
  }
}
