import { stripColors } from "../../shared/base/text.ts";
import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { resumed, shield, shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { createConsole } from "../../shared/deno/runtime.ts";

type Stream = "stdout" | "stderr";
type Write = (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;

const { apply } = Reflect;
const isColored = (arg: unknown): boolean => typeof arg === "string" && arg.includes("\x1b");

/** Sends what the user's code prints to the host, in order with the results, or to `capture`. */
export class Output {
  /** Says whether what is being printed is the project's own log. */
  isFromApp: (() => boolean) | undefined;
  /** Set for a script of `run_program`, whose output must stay in order with what bypasses irt. */
  printsDirectly = false;
  readonly #realStreams = {
    stdout: { writeSync: Deno.stdout.writeSync.bind(Deno.stdout) },
    stderr: { writeSync: Deno.stderr.writeSync.bind(Deno.stderr) },
  };
  readonly #captures: Record<Stream, string[][]> = { stdout: [], stderr: [] };
  readonly #decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
  // On a terminal, Node's streams and subprocesses write past the host, and must not overtake it.
  readonly #waitsForHost = Deno.stdout.isTerminal();
  #hasNodeStreams = false;
  #hasOwnColor = false;
  /** It holds the counters, timers and groups of one file. */
  #console = this.#createConsole();

  constructor(private readonly channel: Channel) {}

  /** Takes over `console`, `Deno.stdout` and `Deno.stderr`. */
  install(): void {
    for (const [name, method] of Object.entries(this.#console)) {
      if (typeof method !== "function") continue;
      const wrapper = (...args: unknown[]): unknown => {
        this.#hasOwnColor = shielded(() => args.some(isColored));
        return apply(this.#console[name as never], this.#console, args);
      };
      Reflect.set(console, name, Object.defineProperty(wrapper, "name", { value: name }));
    }
    for (const stream of ["stdout", "stderr"] as const) this.#takeDenoStream(stream);
  }

  #createConsole(): object {
    return createConsole(shield((text, isError) => {
      const stream = isError ? "stderr" : "stdout";
      // Captured text must be the same in a terminal as in CI.
      const isCaptured = this.#captures[stream].length > 0;
      this.#write(stream, isCaptured && !this.#hasOwnColor ? stripColors(text) : text);
    }));
  }

  #takeDenoStream(stream: Stream): void {
    const writeSync = shield((bytes: Uint8Array): number => {
      this.#write(stream, bytes);
      return bytes.length;
    });
    Object.assign(Deno[stream], {
      writeSync,
      write: (bytes: Uint8Array) => Promise.resolve(writeSync(bytes)),
    });
    Object.defineProperty(Deno[stream], "writable", {
      get: () => new WritableStream({ write: (bytes) => void writeSync(bytes) }),
      configurable: true,
    });
  }

  /** Takes over Node's streams, which bypass Deno's on a terminal. They are slow to load. */
  takeNodeStreams(): void {
    if (this.#hasNodeStreams) return;
    this.#hasNodeStreams = true;
    for (const stream of ["stdout", "stderr"] as const) {
      if (!Deno[stream].isTerminal()) continue;
      const write: Write = shield((chunk, ...rest) => {
        this.#write(stream, chunk);
        const done = rest.find((argument) => typeof argument === "function");
        if (done) queueMicrotask(done as () => void);
        return true;
      });
      Object.assign(process[stream], { write });
    }
  }

  /** Runs `action` and returns what it printed, or a promise of that if it is async. */
  capture(action: () => unknown, stream: Stream = "stdout"): string | Promise<string> {
    if (typeof action !== "function") {
      throw new TypeError("capture needs a function, as in capture(() => run())");
    }
    if (!Object.hasOwn(this.#captures, stream)) {
      throw new TypeError('capture takes "stdout" or "stderr"');
    }
    this.takeNodeStreams();
    const pieces: string[] = [];
    const open = this.#captures[stream];
    const finish = (): void => void open.splice(open.indexOf(pieces), 1);
    open.push(pieces);
    let isPending = false;
    try {
      const result = unshielded(action) as PromiseLike<unknown> | undefined;
      isPending = typeof result?.then === "function";
      if (!isPending) return pieces.join("");
      return resumed(result).then(() => (finish(), pieces.join("")), (thrown) => {
        finish();
        throw thrown;
      });
    } finally {
      if (!isPending) finish();
    }
  }

  /** Readies it for the next file. A capture whose promise never settled would hide its output. */
  reset(): void {
    this.#console = this.#createConsole();
    this.#captures.stdout = [];
    this.#captures.stderr = [];
  }

  #write(stream: Stream, chunk: string | Uint8Array): void {
    if (this.printsDirectly) {
      const bytes = typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk;
      return writeAllSync(this.#realStreams[stream], bytes);
    }
    const text = typeof chunk === "string"
      ? chunk
      : this.#decoders[stream].decode(chunk, { stream: true });
    const capture = this.#captures[stream].at(-1);
    if (capture) return void capture.push(text);
    this.channel.queue({ type: "output", stream, text, fromApp: this.isFromApp?.() || undefined });
    if (this.#waitsForHost) this.channel.ask({ type: "printed" });
    else this.channel.flush();
  }
}
