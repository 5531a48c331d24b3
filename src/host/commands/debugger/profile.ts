import type { CpuProfile, ProfileFrame } from "../../../shared/protocol/cpu_profile.ts";
import { isAbsolute, toFileUrl } from "../../../shared/base/paths.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import { renderTable, type TableOptions } from "../../terminal/report/table.ts";

/** The time of one function, in microseconds. */
export interface FunctionTime {
  frame: ProfileFrame;
  self: number;
  total: number;
}

const MAX_ROWS = 20;
const COLLECTOR = "(garbage collector)";

/**
 * Adds up the samples by function, the most self time first. Time in a built-in counts as its
 * caller's own, and a recursive function counts once in its total.
 */
export function timeByFunction({ nodes, samples, timeDeltas }: CpuProfile): FunctionTime[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const parents = new Map(
    nodes.flatMap(({ id, children = [] }) => children.map((child) => [child, id])),
  );
  const spent = new Map<number, number>();
  // A sample stands for the time until the next one.
  samples.forEach((id, at) =>
    spent.set(id, (spent.get(id) ?? 0) + Math.max(0, timeDeltas[at + 1] ?? 0))
  );
  const times = new Map<string, FunctionTime>();
  for (const [leaf, time] of spent) {
    const stack = new Set<FunctionTime>();
    const visited = new Set<number | undefined>([undefined]);
    for (let id: number | undefined = leaf; !visited.has(id); id = parents.get(id!)) {
      visited.add(id);
      const frame = byId.get(id!)?.callFrame;
      if (!frame || (frame.isInternal && frame.functionName !== COLLECTOR)) continue;
      const key = [frame.url, frame.lineNumber, frame.columnNumber, frame.functionName].join();
      stack.add(times.getOrInsert(key, { frame, self: 0, total: 0 }));
    }
    for (const each of stack) each.total += time;
    const [innermost] = stack;
    if (innermost) innermost.self += time;
  }
  return [...times.values()].sort((a, b) => b.self - a.self || b.total - a.total);
}

/** The table that `profile` prints. */
export function profileReport(profile: CpuProfile, options: TableOptions): string {
  const times = timeByFunction(profile).filter(({ total }) => total > 0);
  const busy = times.reduce((sum, { self }) => sum + self, 0);
  const ms = (time: number): string => (time / 1000).toFixed(1);
  const muted = (line: string): string => options.theme.paint("muted", line);
  if (times.length === 0) return muted("It ran too briefly to be sampled. Repeat it in a loop.");
  const share = (time: number): string => `${Math.round(100 * time / busy)}%`;
  const rows = times.slice(0, MAX_ROWS).map(({ frame, self, total }) => [
    frame.functionName || "(anonymous)",
    frame.isInternal ? "" : lineText({ file: frame.url, line: frame.lineNumber + 1, column: 1 }),
    ms(self),
    share(self),
    ms(total),
    share(total),
  ]);
  const columns = ["function", "place", "self ms", "%", "total ms", "%"];
  const table = renderTable({ columns, rows, numeric: columns.map((_, at) => at >= 2) }, options);
  const left = times.length > MAX_ROWS
    ? ` ${times.length - MAX_ROWS} quicker functions are left out.`
    : "";
  // In place of the table's own count of rows.
  return table.slice(0, table.lastIndexOf("\n") + 1) +
    muted(`${ms(busy)} ms of work in ${ms(profile.endTime - profile.startTime)} ms.${left}`);
}

/** The text of a `.cpuprofile` file. */
export function profileFile(profile: CpuProfile): string {
  const { startTime, endTime, samples, timeDeltas } = profile;
  const nodes = profile.nodes.map(
    ({ id, children, callFrame: { isInternal: _, url, ...frame } }) => {
      return { id, callFrame: { ...frame, url: isAbsolute(url) ? toFileUrl(url) : url }, children };
    },
  );
  return JSON.stringify({ nodes, startTime, endTime, samples, timeDeltas });
}
