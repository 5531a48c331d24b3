// deno task picture: draws the README's picture from a real session in the examples folder.
import { join } from "node:path";
import { exampleProject } from "../tests/support/examples.ts";
import { enter, prompt } from "../tests/support/prompt.ts";
import type { Terminal } from "../tests/support/terminal.ts";
import { ROOT, runTask } from "./build/run.ts";

const OUTPUT = "docs/types.svg";
const [COLUMNS, ROWS] = [56, 10];
const [CELL_WIDTH, CELL_HEIGHT, PADDING] = [7.8, 18, 12];
const WIDTH = COLUMNS * CELL_WIDTH + 2 * PADDING;
const HEIGHT = ROWS * CELL_HEIGHT + 2 * PADDING;
const BACKGROUND = "#161b22";
const COLORS: Record<string, string> = {
  default: "#e6edf3",
  gray: "#8b949e",
  red: "#ff7b72",
  green: "#7ee787",
  yellow: "#e3b341",
  blue: "#79c0ff",
  magenta: "#d2a8ff",
  cyan: "#56d4dd",
};

const px = (length: number): string => String(Math.round(length * 10) / 10);

/** The runs of cells in a row that look alike. */
function runsIn(terminal: Terminal, row: number) {
  const runs: { column: number; text: string; color: string; inverse: boolean }[] = [];
  for (let column = 0; column < COLUMNS; column++) {
    const { text, color, inverse } = terminal.cell(row, column);
    const last = runs.at(-1);
    if (last?.color === color && last.inverse === inverse) last.text += text || " ";
    else runs.push({ column, text: text || " ", color, inverse });
  }
  return runs;
}

/** The screen as it is now, with its cursor. */
function draw(terminal: Terminal): string[] {
  const box = (row: number, column: number, width: number, fill: string): string =>
    `<rect x="${px(PADDING + column * CELL_WIDTH)}" y="${PADDING + row * CELL_HEIGHT}" ` +
    `width="${px(width)}" height="${CELL_HEIGHT}" fill="${fill}"/>`;
  const shapes = [`<rect width="${px(WIDTH)}" height="${HEIGHT}" rx="6" fill="${BACKGROUND}"/>`];
  for (let row = 0; row < ROWS; row++) {
    for (const { column, text, color, inverse } of runsIn(terminal, row)) {
      const fill = COLORS[color] ?? COLORS.default;
      if (inverse) shapes.push(box(row, column, text.length * CELL_WIDTH, fill));
      // Each word is placed and sized by itself, so that the grid holds in any font.
      for (const { 0: word, index } of text.matchAll(/\S+/g)) {
        shapes.push(
          `<text x="${px(PADDING + (column + index) * CELL_WIDTH)}" ` +
            `y="${PADDING + row * CELL_HEIGHT + 13}" textLength="${
              px(word.length * CELL_WIDTH)
            }" ` +
            `fill="${inverse ? BACKGROUND : fill}">` +
            `${word.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`)}</text>`,
        );
      }
    }
  }
  const { row, column } = terminal.cursor();
  return [...shapes, box(row, column, 2, COLORS.default)];
}

await runTask("picture", async () => {
  using project = exampleProject();
  await using terminal = await project.terminal([], { cols: COLUMNS, rows: ROWS });
  await prompt(terminal, 1);
  terminal.press("ctrl-l");
  await enter(terminal, 1, 'import { checkOut, total } from "./cart.ts"');
  await enter(terminal, 2, 'const items = [{ sku: "tea", price: 4, qty: 2 }]');
  await prompt(terminal, 3);
  terminal.type("(await checkOut(items)).paidAt.getM\t");
  await terminal.waitFor("getMonth");
  terminal.press("up");
  await terminal.waitFor("Gets the month");
  const completion = draw(terminal);

  terminal.press("escape");
  await terminal.waitFor((screen) => screen.endsWith("getM"));
  terminal.press("ctrl-u");
  await enter(terminal, 3, "ty checkOut(items)");
  await enter(terminal, 4, "total(items)");
  await prompt(terminal, 5);
  terminal.type("total(items).toFixed(");
  await terminal.waitFor("fractionDigits");

  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${
      px(2 * WIDTH + PADDING)
    }" height="${HEIGHT}" ` +
    'font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13">',
    ...completion,
    `<g transform="translate(${px(WIDTH + PADDING)})">`,
    ...draw(terminal),
    "</g></svg>\n",
  ];
  Deno.writeTextFileSync(join(ROOT, OUTPUT), svg.join("\n"));
  console.log(`Wrote ${OUTPUT}`);
});
