import { countOf } from "../base/count_of.ts";
import { dirname, resolve } from "../base/paths.ts";
import { UsageError, UserError } from "../base/user_error.ts";
import { fileText } from "../report/problem_view.ts";
import type { TestRuns } from "../session/results.ts";
import { attempt, fileError, statOf } from "../system/file_bytes.ts";
import { dependenciesOf } from "./dependencies.ts";
import { findFiles, shardOf } from "./find_files.ts";
import type { Host } from "./host.ts";
import { runSuite } from "./suite.ts";

// Long enough for an editor to finish a save that takes several steps.
const QUIET_MS = 80;
const MAX_DELAY_MS = 1000;

/** Changes whenever the file does. Events only say when to look, so none can be misread. */
function stampOf(path: string): string {
  const info = statOf(path);
  return info ? `${info.ino} ${info.size} ${info.mtime?.getTime()} ${info.ctime?.getTime()}` : "";
}

function realPathOf(path: string): string {
  attempt(() => path = Deno.realPathSync(path));
  return path;
}

/** Folders are watched, not files, since editors save by renaming. A missing one has a parent. */
function foldersToWatch(path: string): string[] {
  let folder = dirname(path);
  while (!statOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return [folder, dirname(realPathOf(path))].filter((each) => statOf(each));
}

/** Runs files again as what they depend on changes. */
class Watch {
  readonly #host: Host;
  /** For each file, what it depends on, and how each of those was when it last ran. */
  readonly #known = new Map<string, { stamps: Map<string, string>; runs?: TestRuns }>();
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
      printer.line(this.#host.theme.paint("muted", "Watching for changes. Ctrl-C ends it."));
      files = await this.#nextAffected();
    }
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
    const { outcomes, written } = await runSuite(this.#host, { files, earlierRuns });
    // A file that was edited during the run may have been read before the edit.
    const stampAtStart = (path: string): string =>
      before.get(path) ?? (Number(statOf(path)?.ctime) > startedAt ? "edited" : stampOf(path));
    for (const [index, file] of files.entries()) {
      const outcome = outcomes[index];
      // One that --bail kept from running goes with those that ran.
      const paths = outcome ? dependenciesOf(file, outcome) : new Set([file, ...before.keys()]);
      if (!outcome) {
        for (const path of this.#known.get(files[outcomes.length - 1])?.stamps.keys() ?? []) {
          paths.add(path);
        }
      }
      // The history is written there, by any console.
      paths.delete(this.#host.rcPath);
      const stamps = new Map([...paths].map((path) => [path, stampAtStart(path)]));
      this.#known.set(file, { stamps, runs: outcome?.runs });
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
      const more = changed.length > 1 ? ` and ${countOf(changed.length - 1, "other file")}` : "";
      host.printer.line(host.theme.paint("muted", `\nChanged: ${fileText(changed[0])}${more}`));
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
    const present = shardOf([...new Set(files)], flags.shard);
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
