import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { join, stateDir } from "../../shared/base/paths.ts";
import { attempt } from "../../shared/base/errors.ts";
import { makePrivateFolder } from "../os/file_bytes.ts";
import { namesIn, statOf } from "../../shared/base/files.ts";

// A journal is JSON lines: its origin, then changes of the form [steps kept, ...steps added]. It is
// only ever appended to, so a kill can tear nothing but the last change.

/** The session that a journal belongs to. */
export interface JournalOrigin {
  /** The folder that irt was started in. */
  cwd: string;
  file?: string;
  /** Set where each step is JSON, with its place. In version 1 a step is its bare text. */
  version?: 2;
  /** The options that shape a session, as the command line gave them. */
  options?: object;
}

/** The steps of a session that ended without saving them. No other process is offered them. */
export interface RecoveredJournal extends JournalOrigin {
  steps: string[];
  /** Deletes the journal. Call it once the steps are safe elsewhere. */
  discard(): void;
  /** Leaves the journal for another time. */
  release(): void;
}

function journalFolder(): string | undefined {
  const state = stateDir();
  return state && join(state, "journals");
}

/** Starts a journal's name, so that start-up need not open those of other folders. */
function prefixOf(cwd: string): string {
  let hash = 0;
  for (let i = 0; i < cwd.length; i++) hash = (Math.imul(hash, 31) + cwd.charCodeAt(i)) >>> 0;
  return `${hash.toString(36)}-`;
}

/** Keeps a session's unsaved steps on disk in case irt is killed. Never throws. */
export class Journal {
  #steps: string[] = [];
  /** How many leading steps are on disk. After a failed write, the next one makes up for it. */
  #stored = 0;
  #open?: { path: string; file: Deno.FsFile };

  constructor(readonly origin: JournalOrigin) {}

  get isEmpty(): boolean {
    return this.#steps.length === 0;
  }

  /** Whether every step has reached the disk. */
  get isComplete(): boolean {
    return this.#stored === this.#steps.length;
  }

  /** Sets the whole list. Only the difference is written, but all is compared: prefer `append`. */
  write(steps: readonly string[]): void {
    if (steps.length === 0) return this.discard();
    let same = 0;
    while (same < steps.length && steps[same] === this.#steps[same]) same++;
    if (same === steps.length && same === this.#steps.length && same === this.#stored) return;
    this.#steps.length = same;
    for (let i = same; i < steps.length; i++) this.#steps.push(steps[i]);
    this.#stored = Math.min(this.#stored, same);
    this.#flush();
  }

  /** Adds one step, in constant time. */
  append(step: string): void {
    this.#steps.push(step);
    this.#flush();
  }

  /** Deletes the journal. A later write starts a new one. */
  discard(): void {
    if (this.#open) attempt(() => Deno.removeSync(this.#open!.path));
    this.release();
  }

  /** Leaves the journal for `--recover`. A later write starts a new one. */
  release(): void {
    attempt(() => this.#open?.file.close());
    this.#open = undefined;
    this.#steps = [];
    this.#stored = 0;
  }

  #flush(): void {
    attempt(() => {
      const { file } = this.#open ??= this.#create();
      // While the disk stays full, failing on one byte saves encoding the whole backlog each time.
      if (this.#stored < this.#steps.length - 1) writeAllSync(file, new Uint8Array([0x0a]));
      const change = JSON.stringify([this.#stored, ...this.#steps.slice(this.#stored)]);
      writeAllSync(file, new TextEncoder().encode(`\n${change}`));
      this.#stored = this.#steps.length;
    });
  }

  #create(): { path: string; file: Deno.FsFile } {
    const folder = journalFolder();
    if (!folder) throw new Error("There is no home folder");
    makePrivateFolder(folder);
    const name = `${prefixOf(this.origin.cwd)}${Math.random().toString(36).slice(2)}.jsonl`;
    const path = join(folder, name);
    const file = Deno.openSync(path, { write: true, createNew: true, mode: 0o600 });
    try {
      file.lockSync(true); // Held for life: it is how others know that the session is alive.
      writeAllSync(file, new TextEncoder().encode(JSON.stringify(this.origin)));
      return { path, file };
    } catch (error) {
      file.close();
      Deno.removeSync(path);
      throw error;
    }
  }
}

function parseJournal(text: string): JournalOrigin & { steps: string[] } {
  const [header, ...changes] = text.split("\n");
  const { cwd, file, ...more } = JSON.parse(header);
  const steps: string[] = [];
  for (const change of changes) {
    attempt(() => {
      const [kept, ...added] = JSON.parse(change);
      const isSound = kept <= steps.length &&
        added.every((step: unknown) => typeof step === "string");
      if (!isSound) return;
      steps.length = kept;
      for (const step of added) steps.push(step);
    });
  }
  if (typeof cwd !== "string" || steps.length === 0) throw new Error("The journal has no steps");
  return { ...more, cwd, file: typeof file === "string" ? file : undefined, steps };
}

function claim(path: string): RecoveredJournal | undefined {
  let file: Deno.FsFile | undefined;
  const release = (): void => void attempt(() => file?.close());
  try {
    file = Deno.openSync(path, { read: true, write: true });
    if (!file.tryLockSync(true) || !statOf(path)) throw new Error("The journal is in use");
    const bytes = new Uint8Array(file.statSync().size);
    for (let at = 0; at < bytes.length;) at += file.readSync(bytes.subarray(at)) ?? Infinity;
    const discard = (): void => {
      attempt(() => Deno.removeSync(path));
      release();
    };
    return { ...parseJournal(new TextDecoder().decode(bytes)), discard, release };
  } catch {
    release();
    return undefined;
  }
}

/** Claims the newest journal of this folder whose session has ended. */
export function recoverJournal(cwd: string): RecoveredJournal | undefined {
  const folder = journalFolder();
  if (!folder) return undefined;
  const found = namesIn(folder)
    .filter((name) => name.endsWith(".jsonl") && name.startsWith(prefixOf(cwd)))
    .map((name) => join(folder, name))
    .map((path) => ({ path, time: statOf(path)?.mtime?.getTime() ?? 0 }));
  for (const { path } of found.sort((a, b) => b.time - a.time)) {
    const journal = claim(path);
    if (journal?.cwd === cwd) return journal;
    journal?.release();
  }
  return undefined;
}

/** Whether a session in this very folder left steps to recover. */
export function hasJournal(cwd: string): boolean {
  const journal = recoverJournal(cwd);
  journal?.release();
  return journal !== undefined;
}
