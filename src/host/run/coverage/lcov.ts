import { reportPath } from "../../terminal/report/machine.ts";
import type { Counted, FileCoverage } from "./map_counts.ts";

const hits = (all: Counted[]): number => all.filter(({ count }) => count > 0).length;

/** The tracefile that lcov, genhtml, editors and coverage services read. */
export function toLcov(files: FileCoverage[]): string {
  return files.flatMap(({ path, lines, branches, functions }) => [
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
  ]).map((line) => `${line}\n`).join("");
}
