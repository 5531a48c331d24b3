import assert from "node:assert/strict";
import { textWidth, truncateToWidth } from "../../../../src/host/terminal/report/text_width.ts";

Deno.test("width counts columns, not code units or colour codes", () => {
  assert.deepEqual(["日本", "e\u0301", "👨‍👩‍👧", "\x1b[31mab\x1b[0m"].map(textWidth), [4, 1, 2, 2]);
});

Deno.test("truncation splits no character and keeps colour codes balanced", () => {
  assert.equal(truncateToWidth("日本語", 6), "日本語");
  assert.equal(truncateToWidth("日本語", 4), "日…");
  assert.equal(truncateToWidth("\x1b[31mabcdef\x1b[0mgh", 3), "\x1b[31mab…\x1b[0m");
  assert.equal(truncateToWidth("abc", 0), "");
});
