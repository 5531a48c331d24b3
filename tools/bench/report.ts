import type { Contender } from "./contenders.ts";

/** What every part of the benchmark works with. */
export interface Bench {
  /** For generated files; it is removed afterwards. */
  folder: string;
  /** Keeps the user's config and irt's caches out of it. */
  env: Record<string, string>;
  runs: number;
  /** irt from its source and as the executable, and the command that starts each. */
  forms: (Contender & { start: string[] })[];
}

/** A time, as precise as is worth reading. */
export function milliseconds(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** A multiple. */
export function ratio(value: number): string {
  return `${value.toFixed(2)} ×`;
}

/** Prints a Markdown table under a heading. */
export function printTable(title: string, columns: string[], rows: string[][]): void {
  const widths = columns.map((_, at) =>
    Math.max(3, ...[columns, ...rows].map((row) => row[at].length))
  );
  const lines = [columns, widths.map((width) => "-".repeat(width)), ...rows].map((row) =>
    `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |`
  );
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}
