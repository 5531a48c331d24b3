import { reportPath } from "../../terminal/report/machine.ts";
import type { Counted, FileCoverage } from "./map_counts.ts";

const hits = (all: Counted[]): number => all.filter(({ count }) => count > 0).length;

/**
 * Makes the records agree as genhtml demands. Each line with a function or a branch has a count,
 * and a line with branches is reached exactly when one of them is.
 */
function consistent(file: FileCoverage): FileCoverage {
  const counts = new Map(file.lines.map(({ line, count }) => [line, count]));
  const parts = Map.groupBy([...file.functions, ...file.branches], ({ line }) => line);
  const branches = [...Map.groupBy(file.branches, ({ line }) => line)].flatMap(([line, all]) => {
    if (hits(all) > 0) return all;
    // They lie in a callback that never ran, on a line that did.
    if (hits(parts.get(line)!) > 0) return [];
    counts.set(line, 0);
    return all;
  });
  for (const [line, all] of parts) {
    counts.set(line, counts.get(line) || Math.max(...all.map(({ count }) => count)));
  }
  const lines = [...counts].map(([line, count]) => ({ line, count }));
  return { ...file, branches, lines: lines.sort((a, b) => a.line - b.line) };
}

function fileRecords({ path, lines, branches, functions }: FileCoverage): string[] {
  return [
    "TN:",
    // The format has no way to quote a line break.
    `SF:${reportPath(path).replace(/[\r\n]/g, "?")}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ count, name }) => `FNDA:${count},${name}`),
    `FNF:${functions.length}`,
    `FNH:${hits(functions)}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${hits(lines)}`,
    ...branches.map(({ line, block, way, count }) => `BRDA:${line},${block},${way},${count}`),
    `BRF:${branches.length}`,
    `BRH:${hits(branches)}`,
    "end_of_record",
  ];
}

/** The tracefile that lcov, genhtml, editors and coverage services read. */
export function toLcov(files: FileCoverage[]): string {
  return files.map(consistent).flatMap(fileRecords).map((line) => `${line}\n`).join("");
}
