import type { Display } from "./pretty.ts";
import { Printer } from "./printer.ts";
import { fileText } from "./problem_view.ts";

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const ERASE_LINE = "\r\x1b[K";

/** A status line below the output of a long run, which is erased before anything else is printed. */
export class Progress {
  readonly #display: Display;
  readonly #total: number;
  readonly #terminal = new Printer("stderr");
  readonly #running = new Set<string | undefined>();
  readonly #startedAt = performance.now();
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS);
  #done = 0;
  #failed = 0;
  #isShown = false;
  #isLineFree = true;

  private constructor(display: Display, total: number) {
    this.#display = display;
    this.#total = total;
    display.printer.intercept = (text): boolean => {
      this.#erase();
      this.#isLineFree = text.endsWith("\n");
      return false;
    };
  }

  /** Gives nothing unless a terminal can show it. */
  static start(display: Display, total: number): Progress | undefined {
    const canShow = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb" &&
      !Deno.env.get("CI");
    return canShow ? new Progress(display, total) : undefined;
  }

  begin(file: string | undefined): void {
    this.#running.add(file);
  }

  end(file: string | undefined, hasFailed: boolean): void {
    this.#running.delete(file);
    this.#done++;
    if (hasFailed) this.#failed++;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#erase();
    this.#display.printer.intercept = undefined;
  }

  #draw(): void {
    const elapsed = performance.now() - this.#startedAt;
    if (elapsed < QUIET_MS || !this.#isLineFree) return;
    const failed = this.#failed > 0 ? `, ${this.#failed} failed` : "";
    const names = [...this.#running].map((file) => fileText(file ?? "")).join(", ");
    const text = `${this.#done}/${this.#total} files${failed}, ${Math.floor(elapsed / 1000)} s`;
    // With wrapping off, a line that is too long stays one line.
    const line = this.#display.theme.paint("muted", `${text}: ${names}`);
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
