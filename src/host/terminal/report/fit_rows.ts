import { countOf, stripColors } from "../../../shared/base/text.ts";

const WIDE = /[\u2e80-\ud7a3]/g;

/** An estimate of a line's width, which needs no Unicode tables. */
function roughWidth(line: string): number {
  return stripColors(line).replace(WIDE, "  ").length;
}

/**
 * The start of a text that would take more than some rows, and how much is left out. One row is
 * kept free for saying so. Returns undefined for a text that fits.
 */
export function cutToRows(
  text: string,
  { rows, columns }: { rows: number; columns: number },
): { kept: string; rest: string } | undefined {
  const lines = text.split("\n");
  const heights = lines.map((line) => Math.max(1, Math.ceil(roughWidth(line) / columns)));
  if (heights.reduce((sum, height) => sum + height) <= rows) return undefined;
  let [count, room] = [0, rows - 1];
  while (heights[count] <= room) room -= heights[count++];
  const kept = lines.slice(0, count);
  const rest = countOf(lines.length - count, "more line");
  if (room === 0 || lines[count].includes("\x1b")) return { kept: kept.join("\n"), rest };
  const length = Math.floor((room * columns - 1) * lines[count].length / roughWidth(lines[count]));
  kept.push(`${lines[count].slice(0, length).replace(/[\ud800-\udbff]$/, "")}…`);
  const isLast = count === lines.length - 1;
  return { kept: kept.join("\n"), rest: isLast ? "The rest is cut off" : rest };
}
