import { countOf } from "../../shared/base/count_of.ts";
import { dirname, join, resolve, SEPARATOR } from "../../shared/base/paths.ts";
import { UsageError, UserError } from "../../shared/base/user_error.ts";
import { fileText } from "../report/problem_view.ts";
import type { FileOutcome } from "../run/file_run.ts";
import type { TestRuns } from "../run/results.ts";
import { attempt, fileError, statOf } from "../os/file_bytes.ts";
import { dependenciesOf } from "./dependencies.ts";
import { findFiles, shardOf, withoutRepeats } from "./find_files.ts";
import type { Host } from "../cli/host.ts";
import { runSuite } from "./suite.ts";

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

function realPathOf(path: string): string {
  attempt(() => path = Deno.realPathSync(path));
  return path;
}

function namesOf([first, ...others]: string[]): string {
  return fileText(first) +
    (others.length > 0 ? ` and ${countOf(others.length, "other file")}` : "");
}

function hasFailed(outcome: FileOutcome | undefined): boolean {
  if (!outcome) return false;
  const { counts, runs } = outcome;
  const updated = runs?.differences.filter(({ test }) => test.isUpdated).length ?? 0;
  return counts.errors + counts.diffs > updated;
}

/** Folders are watched, not files, since editors save by renaming. A missing one has a parent. */
function foldersToWatch(path: string): string[] {
  let folder = dirname(path);
  while (!statOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return [folder, dirname(realPathOf(path))].filter((each) => statOf(each));
}

/** A file's last run. */
interface LastRun {
  /** What it depends on, and how each of those was when it ran. */
  stamps: Map<string, string>;
  runs?: TestRuns;
  hasFailed: boolean;
}

/** Runs files again as what they depend on changes. */
class Watch {
  readonly #host: Host;
  readonly #known = new Map<string, LastRun>();
  #folders = new Set<string>();
  #watcher: Deno.FsWatcher | undefined;

  constructor(host: Host) {
    this.#host = host;
  }

  async run(files: string[]): Promise<void> {
    const { interrupted, printer } = this.#host;
    interrupted.addEventListener("abort", () => this.#stopWatching());
    while (!interrupted.aborted) {
      await this.#runFiles(files);
      if (interrupted.aborted) return;
      this.#recallFailures(files);
      printer.line(this.#host.theme.paint("muted", "Watching for changes. Ctrl-C ends it."));
      files = await this.#nextAffected();
    }
  }

  /** A pass of the few files that ran must not read as a pass of the suite. */
  #recallFailures(ran: string[]): void {
    const { printer, theme } = this.#host;
    const failing = [...this.#known].filter(([file, last]) =>
      last.hasFailed && !ran.includes(file)
    );
    if (failing.length === 0) return;
    printer.line(
      theme.paint("warning", `Still failing: ${namesOf(failing.map(([file]) => file))}`),
    );
  }

  /** With no complete list of what a file loads, what it loaded before counts too. */
  #dependenciesOf(file: string, outcome?: FileOutcome): Set<string> {
    // Deno names none of the modules below an import that failed, and a crash names none at all.
    const isComplete = outcome?.counts.errors === 0;
    const earlier = isComplete ? [] : this.#known.get(file)?.stamps.keys() ?? [];
    const loaded = [...outcome?.loaded ?? [], ...earlier];
    const paths = dependenciesOf(file, { loaded, isComplete });
    // The history is written there, by any console.
    paths.delete(this.#host.rcPath);
    return paths;
  }

  async #runFiles(files: string[]): Promise<void> {
    const startedAt = Date.now();
    const before = new Map<string, string>();
    for (const file of files) {
      for (const path of this.#known.get(file)?.stamps.keys() ?? [file]) {
        before.set(path, stampOf(path));
      }
    }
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
      [...this.#dependenciesOf(file)].some((path) =>
        changedSince(path, since) && stampAtStart(path) !== stampOf(path)
      );
    const { outcomes, written } = await runSuite(this.#host, { files, earlierRuns, isStale });
    for (const [index, file] of files.entries()) {
      const outcome = outcomes[index];
      const paths = this.#dependenciesOf(file, outcome);
      // One that --bail kept from running goes with the one that failed.
      if (!outcome) {
        for (const path of this.#known.get(files[outcomes.length - 1])?.stamps.keys() ?? []) {
          paths.add(path);
        }
      }
      const stamps = new Map([...paths].map((path) => [path, stampAtStart(path)]));
      this.#known.set(file, { stamps, runs: outcome?.runs, hasFailed: hasFailed(outcome) });
    }
    const own = new Set(written.map(realPathOf));
    for (const { stamps } of own.size > 0 ? this.#known.values() : []) {
      for (const path of stamps.keys()) {
        if (own.has(realPathOf(path))) stamps.set(path, stampOf(path));
      }
    }
  }

  async #nextAffected(): Promise<string[]> {
    const host = this.#host;
    while (!host.interrupted.aborted) {
      // The watcher starts before the look, so that no change falls between the two.
      this.#findFiles();
      const activity = this.#activity();
      const watched = this.#folders.size;
      const { files, changed } = this.#look();
      if (files.length === 0 && this.#folders.size === watched) await activity;
      this.#stopWatching();
      if (files.length === 0) continue;
      host.printer.line(host.theme.paint("muted", `\nChanged: ${namesOf(changed)}`));
      return files;
    }
    return [];
  }

  #findFiles(): string[] {
    const { paths, flags } = this.#host.options;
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

/** Runs the files, and then those that each change affects, until irt is interrupted. */
export function watch(host: Host, files: string[]): Promise<void> {
  return new Watch(host).run(files);
}
