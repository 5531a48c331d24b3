import assert from "node:assert/strict";
import type { Project, RunOptions } from "../../support/irt.ts";

export const IS_WINDOWS = Deno.build.os === "windows";

/** Code for a file that waits for ever. */
export const HANG = "await new Promise(() => setInterval(() => {}, 1000));";

/** Code that waits until another file, or the test, has made a file. */
export function waitForFile(name: string): string {
  return `while (!(await Deno.stat("${name}").catch(() => 0))) await new Promise((r) => setTimeout(r, 5));`;
}

export function exists(project: Project, name: string): boolean {
  try {
    return Boolean(Deno.statSync(project.path(name)));
  } catch {
    return false;
  }
}

/** Waits for what no output tells of, such as the end of another process. */
export async function until(isMet: () => boolean, what: string): Promise<void> {
  const limit = Date.now() + 30_000;
  while (!isMet()) {
    assert.ok(Date.now() < limit, `Timed out waiting until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** An irt that is still running, whose stdout is read piece by piece. Use it with `await using`. */
export class Running {
  readonly child: Deno.ChildProcess;
  readonly stderr: Promise<string>;
  readonly #reader: ReadableStreamDefaultReader<string>;
  #unread = "";

  constructor(project: Project, args: string[], options?: RunOptions) {
    this.child = project.spawn(args, options);
    this.stderr = this.child.stderr.text();
    this.#reader = this.child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  }

  /** Gives the output since the last call, up to the end of `text`. */
  async readThrough(text: string): Promise<string> {
    const timer = setTimeout(() => this.child.kill(), 30_000);
    try {
      while (!this.#unread.includes(text)) {
        const { value } = await this.#reader.read();
        assert.ok(value !== undefined, `Expected ${JSON.stringify(text)} in:\n${this.#unread}`);
        this.#unread += value;
      }
    } finally {
      clearTimeout(timer);
    }
    const read = this.#unread.slice(0, this.#unread.indexOf(text) + text.length);
    this.#unread = this.#unread.slice(read.length);
    return read;
  }

  closeOutput(): Promise<void> {
    return this.#reader.cancel();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      this.child.kill();
    } catch {
      // It has ended.
    }
    await this.child.status;
    await Promise.all([this.closeOutput(), this.stderr, this.child.stdin.close()]);
  }
}

/** The files that a run names in its headings. */
export function filesRun(output: string): string[] {
  return [...output.matchAll(/^\*\*\* Running: (.*) \*\*\*$/gm)]
    .map(([, name]) => name.replaceAll("\\", "/"));
}
