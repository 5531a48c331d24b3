import { dirname, foldersFrom, join, resolve, SEPARATOR } from "../../../shared/base/paths.ts";
import { attempt, UsageError, UserError } from "../../../shared/base/errors.ts";
import { realPath, statOf } from "../../../shared/base/files.ts";
import { filesText } from "../../terminal/report/problem_view.ts";
import type { FileOutcome } from "../../run/file_run.ts";
import type { TestRuns } from "../../run/results.ts";
import { fileError } from "../../os/file_bytes.ts";
import { dependenciesOf } from "./dependencies.ts";
import { findFiles, shardOf, withoutRepeats } from "./find_files.ts";
import type { Host } from "../host.ts";
import { EXIT } from "../exit_statuses.ts";
import { runSuite } from "./suite.ts";
import { idleLine, readWatchKey, runningAs, type WatchRequest } from "./watch_keys.ts";

// Long enough for an editor to finish a save that takes several steps.
const QUIET_MS = 80;
const MAX_DELAY_MS = 1000;

/** Changes whenever the file does. Events only say when to look, so none can be misread. */
function stampOf(path: string): string {
  const info = statOf(path);
  return info ? `${info.ino} ${info.size} ${info.mtime?.getTime()} ${info.ctime?.getTime()}` : "";
}

function changedSince(path: string, time: number): boolean {
  const info = statOf(path);
  // Deno gives ctime in whole seconds, and a file that was moved here keeps an old mtime.
  return Number(info?.mtime) > time || Number(info?.ctime) > time;
}

function hasFailed({ counts, runs }: FileOutcome): boolean {
  const updated = runs?.differences.filter(({ test }) => test.isUpdated).length ?? 0;
  return counts.errors + counts.diffs > updated;
}

/** Folders are watched, not files, since editors save by renaming. A missing one has a parent. */
function foldersToWatch(path: string): string[] {
  let folder = dirname(path);
  while (!statOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const links = foldersFrom(folder).filter((each) => realPath(each) !== each);
  return [folder, dirname(realPath(path)), ...links.map(dirname)].filter((each) => statOf(each));
}

/** A file's last run. */
interface LastRun {
  /** What it depends on, and how each of those was when it ran. */
  stamps: Map<string, string>;
  runs?: TestRuns;
  hasFailed: boolean;
}

/** Runs files again as what they depend on changes. */
export class Watch {
  readonly #known = new Map<string, LastRun>();
  #folders = new Set<string>();
  #watcher: Deno.FsWatcher | undefined;

  constructor(private readonly host: Host) {}

  /** Runs the files, and then those that each change affects. Returns the exit status. */
  async run(files: string[]): Promise<number> {
    const { interrupted, printer } = this.host;
    interrupted.addEventListener("abort", () => this.#stopWatching());
    let request: WatchRequest | undefined;
    while (request !== "quit" && !interrupted.aborted) {
      if (request && files.length === 0) printer.line("No file is failing.");
      else if (!await this.#runFiles(files, request) || interrupted.aborted) break;
      else this.#recallFailures(files);
      this.host.print(idleLine(), "muted");
      ({ files, request } = await this.#next());
    }
    if (interrupted.aborted) return EXIT.interrupted;
    return this.#failing().length > 0 ? EXIT.failed : EXIT.passed;
  }

  /** Waits for a change or a key, and gives the files to run. */
  async #next(): Promise<{ files: string[]; request?: WatchRequest }> {
    const done = new AbortController();
    done.signal.addEventListener("abort", () => this.#stopWatching());
    const [{ files, changed }, request] = await Promise.all([
      this.#nextAffected(done.signal).finally(() => done.abort()),
      readWatchKey(this.host, done.signal).then((key) => (key && done.abort(), key)),
    ]);
    if (request === "all") return { request, files: this.#findFiles() };
    if (request === "session") return { request, files: this.#failing().slice(0, 1) };
    if (request) return { request, files: this.#failing() };
    if (changed.length > 0) this.host.print(`\nChanged: ${filesText(changed, 1)}`, "muted");
    return { files };
  }

  #failing(): string[] {
    return this.#findFiles().filter((file) => this.#known.get(file)?.hasFailed);
  }

  /** A pass of the few files that ran must not read as a pass of the suite. */
  #recallFailures(ran: string[]): void {
    const failing = this.#failing().filter((file) => !ran.includes(file));
    if (failing.length > 0) this.host.print(`Still failing: ${filesText(failing, 1)}`, "warning");
  }

  /** Says whether to go on watching, which `abort` in a session ends. */
  async #runFiles(files: string[], request?: WatchRequest): Promise<boolean> {
    const host = this.host;
    using _mode = runningAs(host, request);
    const needed = new Map(files.map((file) => [file, new Set<string>()]));
    const pathsOf = (file: string): Set<string> => {
      const paths = dependenciesOf(file, needed.get(file)!, host.options.flags);
      // The history is written there, by any console.
      paths.delete(host.rcPath);
      return paths;
    };
    const startedAt = Date.now();
    const knownPaths = (file: string): string[] => [...this.#known.get(file)?.stamps.keys() ?? []];
    const before = new Map(
      [...files, ...files.flatMap(knownPaths)].map((path) => [path, stampOf(path)]),
    );
    const earlierRuns = [...this.#known].flatMap(([file, { runs }]) =>
      runs && !files.includes(file) ? [runs] : []
    );
    // A file that was edited during the run may have been read before the edit. One elsewhere is
    // more likely a temporary module, of which each rerun would make another.
    const wasEdited = (path: string): boolean =>
      path.startsWith(join(Deno.cwd(), SEPARATOR)) && changedSince(path, startedAt);
    const stampAtStart = (path: string): string =>
      before.get(path) ?? (wasEdited(path) ? "edited" : stampOf(path));
    const isStale = (file: string, since: number): boolean =>
      [...pathsOf(file)].some((path) =>
        changedSince(path, since) && stampAtStart(path) !== stampOf(path)
      );
    const { outcomes, written } = await runSuite(host, {
      files,
      earlierRuns,
      // A session is there for editing.
      isStale: request === "session" ? undefined : isStale,
      onFileNeeded: (file, path) => needed.get(file)!.add(path),
    });
    for (const [index, file] of files.entries()) {
      const outcome = outcomes[index];
      // One that --bail kept from running goes with the one that failed.
      const paths = [...pathsOf(file), ...outcome ? [] : knownPaths(files[outcomes.length - 1])];
      const stamps = new Map(paths.map((path) => [path, stampAtStart(path)]));
      const failed = outcome ? hasFailed(outcome) : this.#known.get(file)?.hasFailed ?? false;
      this.#known.set(file, { stamps, runs: outcome?.runs, hasFailed: failed });
    }
    const own = new Set(written.map(realPath));
    for (const { stamps } of own.size > 0 ? this.#known.values() : []) {
      for (const path of stamps.keys()) {
        if (own.has(realPath(path))) stamps.set(path, stampOf(path));
      }
    }
    return !outcomes.some(({ leaveRequest }) => leaveRequest?.kind === "abort");
  }

  async #nextAffected(signal: AbortSignal): Promise<{ files: string[]; changed: string[] }> {
    while (!this.host.interrupted.aborted && !signal.aborted) {
      // The watcher starts before the look, so that no change falls between the two.
      this.#findFiles();
      const activity = this.#activity();
      const watched = this.#folders.size;
      const { files, changed } = this.#look();
      if (files.length === 0 && this.#folders.size === watched) await activity;
      this.#stopWatching();
      if (files.length > 0) return { files, changed };
    }
    return { files: [], changed: [] };
  }

  #findFiles(): string[] {
    const { paths, flags } = this.host.options;
    this.#folders = new Set(paths.flatMap((path) => foldersToWatch(resolve(path))));
    const files = paths.flatMap((path) => {
      try {
        return findFiles([path], (folder) => this.#folders.add(folder));
      } catch (error) {
        // It may be back in a moment.
        if (error instanceof UsageError) return [];
        throw error;
      }
    });
    const present = shardOf(withoutRepeats(files), flags.shard);
    const kept = new Set(present);
    for (const file of this.#known.keys()) if (!kept.has(file)) this.#known.delete(file);
    for (const path of this.#dependencies()) {
      for (const folder of foldersToWatch(path)) this.#folders.add(folder);
    }
    return present;
  }

  #dependencies(): Set<string> {
    return new Set([...this.#known.values()].flatMap(({ stamps }) => [...stamps.keys()]));
  }

  #look(): { files: string[]; changed: string[] } {
    const present = this.#findFiles();
    const now = new Map([...this.#dependencies()].map((path) => [path, stampOf(path)]));
    const changed = new Set<string>();
    const files = present.filter((file) => {
      const stale = [...this.#known.get(file)?.stamps ?? [[file, "new"]]]
        .filter(([path, stamp]) => now.get(path) !== stamp);
      for (const [path] of stale) changed.add(path);
      return stale.length > 0;
    });
    return { files, changed: [...changed] };
  }

  /** Resolves once something has happened and all is quiet again, or the watcher is stopped. */
  #activity(): Promise<void> {
    let watcher: Deno.FsWatcher;
    try {
      watcher = this.#watcher = Deno.watchFs([...this.#folders], { recursive: false });
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return Promise.resolve();
      throw new UserError(fileError("watch", Deno.cwd(), error).message);
    }
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      let firstAt: number | undefined;
      (async () => {
        for await (const { kind } of watcher) {
          if (kind === "access" || Date.now() - (firstAt ??= Date.now()) > MAX_DELAY_MS) continue;
          clearTimeout(timer);
          timer = setTimeout(resolve, QUIET_MS);
        }
      })().then(resolve, () => resolve());
    });
  }

  #stopWatching(): void {
    attempt(() => this.#watcher?.close());
  }
}
