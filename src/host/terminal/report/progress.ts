import { poll } from "../../../shared/deno/timers.ts";
import { statOf } from "../../../shared/base/files.ts";
import type { Display } from "./pretty.ts";
import { Printer } from "./printer.ts";
import { shownPath } from "../../../shared/base/paths.ts";

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const LINE_EVERY_MS = 3000;
const ERASE_LINE = "\r\x1b[K";

interface Options {
  total: number;
  /** Whether all that reaches the terminal passes through the printer. */
  isLive: boolean;
}

/**
 * Shows how far a long run has come. Where it can, that is a status line below the output, erased
 * before anything else is printed. Otherwise it is a plain line between two files, now and then.
 */
export class Progress {
  readonly #total: number;
  readonly #terminal = new Printer("stderr");
  readonly #running = new Set<string | undefined>();
  readonly #startedAt = performance.now();
  readonly #timer: Disposable | undefined;
  #lastLineAt = this.#startedAt;
  #done = 0;
  #failed = 0;
  #isShown = false;
  #isLineFree = true;

  private constructor(private readonly display: Display, { total, isLive }: Options) {
    this.#total = total;
    if (!isLive) return;
    this.#timer = poll(() => this.#draw(), REDRAW_MS);
    display.printer.intercept = (text): boolean => {
      this.#erase();
      this.#isLineFree = text.endsWith("\n");
      return false;
    };
  }

  /** Returns undefined unless a terminal can show it. */
  static start(display: Display, options: Options): Progress | undefined {
    // At the other end of a pipe there may be a pager, which has the screen to itself.
    const canShow = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb" &&
      !Deno.env.get("CI") && (Deno.stdout.isTerminal() || statOf("/dev/stdout")?.isFile);
    return canShow ? new Progress(display, options) : undefined;
  }

  begin(file: string | undefined): void {
    this.#running.add(file);
  }

  end(file: string | undefined, hasFailed: boolean): void {
    this.#running.delete(file);
    this.#done++;
    if (hasFailed) this.#failed++;
    const isDue = performance.now() - this.#lastLineAt >= LINE_EVERY_MS;
    if (this.#timer !== undefined || !isDue || this.#done === this.#total) return;
    const { printer, theme } = this.display;
    this.#lastLineAt = performance.now();
    if (Deno.stdout.isTerminal()) printer.endLine();
    printer.line(theme.paint("muted", `[${this.#tally}]`), "stderr");
  }

  get #tally(): string {
    const failed = this.#failed > 0 ? `, ${this.#failed} failed` : "";
    return `${this.#done}/${this.#total} files${failed}`;
  }

  stop(): void {
    if (this.#timer === undefined) return;
    this.#timer?.[Symbol.dispose]();
    this.#erase();
    this.display.printer.intercept = undefined;
  }

  #draw(): void {
    const elapsed = performance.now() - this.#startedAt;
    if (elapsed < QUIET_MS || !this.#isLineFree) return;
    const names = [...this.#running].map((file) => shownPath(file ?? "")).join(", ");
    const text = `${this.#tally}, ${Math.floor(elapsed / 1000)} s`;
    // With wrapping off, a line that is too long stays one line.
    const line = this.display.theme.paint("muted", `${text}: ${names}`);
    this.#terminal.write(`${ERASE_LINE}\x1b[?7l${line}\x1b[?7h`);
    this.#isShown = true;
  }

  #erase(): void {
    if (!this.#isShown) return;
    this.#isShown = false;
    this.#terminal.write(ERASE_LINE);
    this.#terminal.flush();
  }
}
