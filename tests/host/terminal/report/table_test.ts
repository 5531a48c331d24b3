import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { textWidth } from "../../../../src/host/terminal/report/text_width.ts";
import { renderTable } from "../../../../src/host/terminal/report/table.ts";
import type { Table } from "../../../../src/host/terminal/report/table.ts";
import { createTheme } from "../../../../src/host/terminal/report/theme.ts";

const draw = (table: Table, width = 80) => renderTable(table, { width, theme: createTheme(false) });

Deno.test("a table aligns wide characters and numbers, and escapes controls", () => {
  const rows = [["お茶", "4"], ["a\nb", "120"], ["x"]];
  assert.equal(
    draw({ columns: ["sku", "n"], rows, numeric: [false, true] }),
    `┌──────┬─────┐
│ sku  │   n │
├──────┼─────┤
│ お茶 │   4 │
│ a\\nb │ 120 │
│ x    │     │
└──────┴─────┘
3 rows`,
  );
});

Deno.test("long text is cut to fit, and numbers are not", () => {
  const table = { columns: ["text", "n"], rows: [["x".repeat(90), "123456789012345678"]] };
  const lines = draw({ ...table, numeric: [false, true] }, 38).split("\n");
  assert.equal(lines[3], "│ xxxxxxxxxxxx… │ 123456789012345678 │");
});

Deno.test("a table that is too wide turns vertical, unless told not to", () => {
  const table = { columns: ["id", "name"], rows: [["12345678", "abcdefghijklmnopqr"]] };
  assert.equal(
    draw(table, 20),
    `── row 1 ───────────\n  id: 12345678\nname: abcdefghijklmn\n      opqr\n1 row`,
  );
  assert.match(draw({ ...table, vertical: false }, 20), /│ 123456… │ abcde… │/);
  assert.match(draw({ ...table, vertical: true }, Infinity), /^name: abcdefghijklmnopqr$/m);
});

Deno.test("no rows, and very many", () => {
  assert.equal(draw({ columns: ["a"], rows: [] }), "0 rows");
  const rows = Array.from({ length: 100_000 }, (_, index) => [String(index)]);
  assert.ok(draw({ columns: ["a"], rows }).endsWith("│ 99999 │\n└───────┘\n100000 rows"));
});

Deno.test("every line fits the width, and a grid's lines are all as wide", () => {
  const unit = fc.constantFrom("a", " ", "漢", "☂️", "👩‍👩‍👧", "e\u0301", "\x1b", "\t");
  const cells = fc.array(fc.string({ unit, maxLength: 20 }), { minLength: 1, maxLength: 5 });
  const table = fc.record({
    columns: cells,
    rows: fc.array(cells, { minLength: 1, maxLength: 3 }),
    vertical: fc.constantFrom(undefined, true, false),
  });
  fc.assert(
    fc.property(table, fc.integer({ min: 10, max: 100 }), (table, width) => {
      const text = draw(table, width);
      const widths = text.split("\n").slice(0, -1).map((line) => textWidth(line));
      assert.ok(Math.max(...widths) <= width, text);
      if (text.startsWith("┌")) assert.equal(new Set(widths).size, 1, text);
    }),
    { seed: 1, numRuns: 200 },
  );
});
