import { attempt } from "../../shared/base/errors.ts";
import { isWindows } from "../../shared/base/paths.ts";

interface Process {
  pid: number;
  parent: number;
  group: number;
}

function processTable(): Process[] {
  const rows: string[][] = [];
  attempt(() => {
    if (Deno.build.os === "linux") {
      for (const { name } of Deno.readDirSync("/proc")) {
        if (!/^\d+$/.test(name)) continue;
        attempt(() => {
          // The program's name comes first, in brackets, and may hold anything.
          const stat = Deno.readTextFileSync(`/proc/${name}/stat`);
          rows.push([name, ...stat.slice(stat.lastIndexOf(")") + 2).split(" ").slice(1, 3)]);
        });
      }
    } else if (!isWindows) {
      const args = ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="];
      const { stdout } = new Deno.Command("/bin/ps", { args }).outputSync();
      const lines = new TextDecoder().decode(stdout).trim().split("\n");
      for (const line of lines) rows.push(line.trim().split(/\s+/));
    }
  });
  return rows.map(([pid, parent, group]) => ({ pid: +pid, parent: +parent, group: +group }));
}

/**
 * The programs that the user's code is running at one moment. They must be noted before their
 * evaluator ends, since nothing leads to them afterwards. One that detached itself is left out.
 */
export class Subprocesses {
  readonly #byEvaluator = new Map<number, number[]>();

  constructor() {
    const table = processTable();
    const group = table.find(({ pid }) => pid === Deno.pid)?.group;
    const children = Map.groupBy(table.filter((each) => each.group === group), (p) => p.parent);
    const below = (parent: number): number[] =>
      (children.get(parent) ?? []).flatMap(({ pid }) => [pid, ...below(pid)]);
    for (const { pid } of children.get(Deno.pid) ?? []) this.#byEvaluator.set(pid, below(pid));
  }

  /** Ends those whose evaluator has gone since. */
  endOrphans(): void {
    for (const { pid } of processTable()) this.#byEvaluator.delete(pid);
    this.endAll();
  }

  endAll(): void {
    for (const pids of this.#byEvaluator.values()) {
      for (const pid of pids) attempt(() => Deno.kill(pid, "SIGTERM"));
    }
  }
}
