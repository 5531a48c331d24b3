import { fileURLToPath } from "node:url";
import { Project } from "../../support/irt.ts";
import type { Terminal } from "../../support/terminal.ts";

const script = fileURLToPath(new URL("./fake_program.ts", import.meta.url));
const FAKE = [Deno.execPath(), "run", "-A", "-q", "--no-config", script];

export const isWindows = Deno.build.os === "windows";

export const LIB = `interface Item {
  price: number;
}

/** Adds up the prices. */
export function total(items: Item[]): number {
  return items.reduce((sum, { price }) => sum + price, 0);
}

export class Cart<T extends Item> {
  constructor(public items: T[] = []) {}

  /** The first item. */
  get first(): T {
    throw new Error("the getter ran");
  }

  /** Adds an item. */
  add(item: T): this {
    return this;
  }
}

export const scale = (by: number) => (n: number): number => n * by;
`;

/** A project whose editors, pager and clipboard are a program that notes how it was called. */
export class ProjectWithPrograms extends Project {
  readonly #edits: string[][];

  /** Each call of an editor makes the next of `edits`: a text, and what replaces it. */
  constructor(files: Record<string, string> = {}, edits: string[][] = []) {
    const editor = (name: string) => [...FAKE, name, "{line}", "{file}"];
    const settings = {
      viCommand: editor("vi"),
      nanoCommand: editor("nano"),
      emacsCommand: editor("emacs"),
      editCommand: editor("edit"),
      clipboardCommand: FAKE,
      pagerCommand: FAKE,
    };
    super({ "~/.irtrc.ts": `export default ${JSON.stringify(settings)};\n`, ...files });
    this.write("~/calls", "");
    this.#edits = edits;
  }

  override env(more: Record<string, string> = {}) {
    return super.env({
      CALLS: this.path("~/calls"),
      EDITS: JSON.stringify(this.#edits),
      TMPDIR: this.home,
      ...more,
    });
  }

  get calls(): { args: string[]; text: string }[] {
    return this.read("~/calls").split("\n").filter(Boolean).map((line) => JSON.parse(line));
  }

  /** Each place that was opened, as `file:line` from the project's folder. */
  get opened(): string[] {
    return this.calls.filter(({ args }) => args.length > 0).map(({ args: [, line, file] }) =>
      `${file.replace(this.dir, "").slice(1)}:${line}`
    );
  }
}

/** What each entry of a piped session printed, by the entry's first line. */
export function answers(stdout: string): Record<string, string> {
  const blocks = stdout.split(/^\d+ >> /m).slice(1).map((block) => block.trimEnd().split("\n"));
  return Object.fromEntries(blocks.map(([entry, ...lines]) => [entry, lines.join("\n")]));
}

/** Waits for a numbered prompt at the bottom of the screen, then types a line. */
export async function enter(terminal: Terminal, line: number, text: string) {
  const last = `${String(line).padStart(2, "0")} >>`;
  await terminal.waitFor((screen) => screen.endsWith(last) && terminal.bracketedPaste);
  terminal.type(`${text}\r`);
}
