import xterm from "npm:@xterm/headless@6.0.0";

const pty = Deno.build.os === "windows"
  ? await import("./conpty.ts")
  : (await import("npm:@lydell/node-pty@1.1.0")).default;

const NAMED_KEYS: Record<string, string> = {
  "enter": "\r",
  "tab": "\t",
  "shift-tab": "\x1b[Z",
  "escape": "\x1b",
  "backspace": "\x7f",
  "delete": "\x1b[3~",
  "up": "\x1b[A",
  "down": "\x1b[B",
  "right": "\x1b[C",
  "left": "\x1b[D",
  "ctrl-right": "\x1b[1;5C",
  "ctrl-left": "\x1b[1;5D",
  "home": "\x1b[H",
  "end": "\x1b[F",
  "page-up": "\x1b[5~",
  "page-down": "\x1b[6~",
};
const COLOR_NAMES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white", "gray"];
// These would make a program behave as if no person were at the terminal.
const NOT_INHERITED = ["CI", "NO_COLOR", "FORCE_COLOR", "GITHUB_ACTIONS"];
const WAIT_LIMIT_MS = 30_000;

interface PtySocket {
  writableLength: number;
  _handle: { readStart(): void; readStop(): void } | null;
}

export interface TerminalOptions {
  cwd?: string;
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** Pass on none of this process's environment. */
  clearEnv?: boolean;
  cols?: number;
  rows?: number;
}

/** What to wait for: text or a pattern anywhere on the screen, or any condition. */
export type Expectation = string | RegExp | ((screen: string) => boolean);

/** Starts a program in a real pseudo-terminal, 80 by 24 by default. Use it with `await using`. */
export function startTerminal(
  command: string,
  args: string[],
  options: TerminalOptions = {},
): Terminal {
  return new Terminal(command, args, options);
}

/** A running program and the emulated screen that it draws on. Rows and columns count from 0. */
export class Terminal {
  /** Settles when the program has ended and its output is drawn. A signal gives 128 + its number. */
  readonly exited: Promise<number>;
  readonly #process;
  readonly #emulator;
  readonly #watchers = new Set<() => void>();
  #retry: ReturnType<typeof setTimeout> | undefined;
  #output = "";
  #status: number | undefined;

  constructor(command: string, args: string[], options: TerminalOptions) {
    const { cwd, cols = 80, rows = 24 } = options;
    this.#emulator = new xterm.Terminal({ cols, rows, scrollback: 10_000, allowProposedApi: true });
    this.#process = pty.spawn(command, args, {
      cwd,
      cols,
      rows,
      env: options.clearEnv ? options.env : environment(options.env),
    });
    this.#process.onData((data: string) => {
      this.#output += data;
      this.#emulator.write(data, () => this.#notify());
    });
    // The emulator's answers to queries, which full-screen editors wait for.
    this.#emulator.onData((data: string) => this.type(data));
    this.exited = new Promise((resolve) => {
      this.#process.onExit(({ exitCode, signal }: { exitCode: number; signal?: number }) => {
        clearTimeout(this.#retry);
        this.#emulator.write("", () => {
          this.#status = signal ? 128 + signal : exitCode;
          this.#notify();
          resolve(this.#status);
        });
      });
    });
  }

  get pid(): number {
    return this.#process.pid;
  }

  /** Whether the program has asked for bracketed paste, as a line editor does while it reads. */
  get bracketedPaste(): boolean {
    return this.#emulator.modes.bracketedPasteMode;
  }

  /** Sends text as it is, in one write. `"\r"` is Enter. */
  type(text: string): void {
    if (this.#status !== undefined) return;
    this.#process.write(text);
    if (Deno.build.os !== "windows") this.#keepSending();
  }

  /** Pastes as a terminal does: line ends become CR, in brackets if the program asked for them. */
  paste(text: string): void {
    const body = text.replace(/\r?\n/g, "\r");
    this.type(this.bracketedPaste ? `\x1b[200~${body}\x1b[201~` : body);
  }

  /** Presses keys by name, such as `"enter"`, `"up"`, `"ctrl-c"`, `"alt-f"` or `"shift-tab"`. */
  press(...names: string[]): void {
    this.type(names.map(bytesOfKey).join(""));
  }

  /** Resolves with the screen once it meets the expectation; fails, showing it, if it never does. */
  waitFor(expected: Expectation, timeoutMs = WAIT_LIMIT_MS): Promise<string> {
    // Made here so that its stack names the line of the test.
    const failure = new Error();
    Error.captureStackTrace(failure, this.waitFor);
    return new Promise((resolve, reject) => {
      const stop = (): void => {
        clearTimeout(timer);
        this.#watchers.delete(check);
      };
      const fail = (reason: string): void => {
        stop();
        const wanted = typeof expected === "string" ? JSON.stringify(expected) : expected;
        reject(new Error(`${reason} waiting for ${wanted}\n${this.#dump()}`, { cause: failure }));
      };
      const check = (): void => {
        const screen = this.screen();
        if (meets(screen, expected)) {
          stop();
          resolve(screen);
        } else if (this.#status !== undefined) fail(`Exited with status ${this.#status}`);
      };
      const timer = setTimeout(() => fail("Timed out"), timeoutMs);
      this.#watchers.add(check);
      check();
    });
  }

  /** The visible rows, without trailing spaces or trailing empty rows. */
  screen(): string {
    return this.#rowsFrom(this.#emulator.buffer.active.baseY);
  }

  /** Like `screen`, with the rows that have scrolled off the top. */
  scrollback(): string {
    return this.#rowsFrom(0);
  }

  /** Everything that the program has written, escape sequences included. */
  output(): string {
    return this.#output;
  }

  cursor(): { row: number; column: number } {
    const { cursorX, cursorY } = this.#emulator.buffer.active;
    return { row: cursorY, column: cursorX };
  }

  /** One cell of the screen. Its colour is `"default"`, a name such as `"green"`, or a number. */
  cell(row: number, column: number): { text: string; color: string; inverse: boolean } {
    const buffer = this.#emulator.buffer.active;
    const cell = buffer.getLine(buffer.baseY + row)?.getCell(column);
    if (!cell) throw new RangeError(`The screen has no cell at row ${row}, column ${column}`);
    const code = cell.getFgColor();
    const color = cell.isFgDefault() ? "default" : COLOR_NAMES[code] ?? String(code);
    return { text: cell.getChars(), color, inverse: cell.isInverse() !== 0 };
  }

  /** The colour where `text` last appears, on a row with no wide characters before it. */
  colorOf(text: string): string {
    const rows = this.screen().split("\n");
    const row = rows.findLastIndex((line) => line.includes(text));
    if (row < 0) throw new Error(`${JSON.stringify(text)} is not on the screen\n${this.#dump()}`);
    return this.cell(row, rows[row].lastIndexOf(text)).color;
  }

  resize(cols: number, rows: number): void {
    this.#emulator.resize(cols, rows);
    this.#process.resize(cols, rows);
  }

  kill(signal = "SIGKILL"): void {
    if (this.#status !== undefined) return;
    this.#process.kill(signal);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.kill();
    await this.exited;
    this.#emulator.dispose();
  }

  /** Deno 2.9 never resumes a write that filled the terminal, unless its handle is woken. */
  #keepSending(): void {
    clearTimeout(this.#retry);
    const socket = (this.#process as unknown as { _socket: PtySocket })._socket;
    if (!socket._handle || socket.writableLength === 0) return;
    socket._handle.readStop();
    socket._handle.readStart();
    this.#retry = setTimeout(() => this.#keepSending(), 1);
  }

  #notify(): void {
    for (const watcher of [...this.#watchers]) watcher();
  }

  #rowsFrom(first: number): string {
    const buffer = this.#emulator.buffer.active;
    const rows = [];
    for (let row = first; row < buffer.length; row++) {
      rows.push(buffer.getLine(row)!.translateToString(true).trimEnd());
    }
    return rows.join("\n").trimEnd();
  }

  #dump(): string {
    const { row, column } = this.cursor();
    return `--- screen (cursor at row ${row}, column ${column}) ---\n${this.screen()}\n---`;
  }
}

function environment(extra: TerminalOptions["env"]): Record<string, string> {
  const inherited = Deno.env.toObject();
  for (const name of NOT_INHERITED) delete inherited[name];
  const all = Object.entries({ ...inherited, TERM: "xterm-256color", ...extra });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

function meets(screen: string, expected: Expectation): boolean {
  if (typeof expected === "function") return expected(screen);
  if (typeof expected !== "string") return screen.search(expected) >= 0;
  // Rows lose their trailing spaces, which a prompt such as ">> " ends with.
  const atRowEnd = expected.replace(/ +$/, "\n");
  return screen.includes(expected) || `${screen}\n`.includes(atRowEnd);
}

function bytesOfKey(name: string): string {
  const lower = name.toLowerCase();
  if (lower in NAMED_KEYS) return NAMED_KEYS[lower];
  if (name.length === 1) return name;
  if (lower.startsWith("alt-")) return `\x1b${bytesOfKey(lower.slice(4))}`;
  if (/^ctrl-.$/.test(lower)) return String.fromCharCode(lower.charCodeAt(5) & 0x1f);
  throw new Error(`Unknown key name: ${name}`);
}
