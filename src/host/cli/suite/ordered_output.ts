import type { FileEvent, Reporter } from "../../terminal/report/file_events.ts";

/** The most characters of its own output that are kept for a file that waits for its turn. */
const MAX_PER_FILE = 16 * 1024 * 1024;
const MAX_IN_ALL = 4 * MAX_PER_FILE;
const EVENT_SIZE = 200;

interface Backlog {
  events: [file: string | undefined, event: FileEvent][];
  size: number;
  printed: number;
}

/** Passes on the events of files that run at once: file by file, and the first as they happen. */
export class OrderedOutput {
  /** The index of the last file to show. */
  last = Infinity;
  readonly #backlogs = new Map<number, Backlog>();
  readonly #ended = new Set<number>();
  #current = 0;
  #size = 0;
  #progress = Promise.withResolvers<void>();

  constructor(private readonly reporter: Reporter) {}

  add(index: number, file: string | undefined, event: FileEvent): void {
    if (index > this.last) return;
    if (index <= this.#current) return this.reporter.report(file, event);
    const backlog = this.#backlogs.getOrInsert(index, { events: [], size: 0, printed: 0 });
    let size = EVENT_SIZE;
    if (event.type === "output") {
      if (backlog.printed > MAX_PER_FILE) return;
      backlog.printed += size = event.text.length + 32;
      if (backlog.printed > MAX_PER_FILE) {
        const text = "Output is left out here, as there is too much to hold; --jobs 1 shows it all";
        event = { type: "notice", text };
      }
    }
    backlog.events.push([file, event]);
    backlog.size += size;
    this.#size += size;
  }

  /** Says that a file has no more to report. */
  end(index: number): void {
    this.#ended.add(index);
    while (this.#ended.delete(this.#current)) {
      const { events = [], size = 0 } = this.#backlogs.get(++this.#current) ?? {};
      this.#backlogs.delete(this.#current);
      this.#size -= size;
      for (const [file, event] of events) this.add(this.#current, file, event);
    }
    this.#progress.resolve();
    this.#progress = Promise.withResolvers();
  }

  /** Waits while too much is held back for another file to start. */
  async room(): Promise<void> {
    while (this.#size > MAX_IN_ALL) await this.#progress.promise;
  }
}
