import assert from "node:assert/strict";
import { textWidth } from "../../../../src/host/terminal/report/text_width.ts";
import type { DocEntry } from "../../../../src/host/types/reference/entry.ts";
import { renderChoices } from "../../../../src/host/types/reference/render.ts";
import { createTheme } from "../../../../src/host/terminal/report/theme.ts";
import { page } from "./fixtures.ts";

function entry(title: string, doc?: string, signature = "f()"): DocEntry {
  return { title, kind: "function", overloads: [{ signature, doc }], members: [] };
}

Deno.test("a page wraps prose, keeps code and lays out the tags", () => {
  const doc = `Adds up the prices of
all the items; see {@link Cart the cart}.

- one point that is long enough to wrap around

@param {Item[]} items - what to add up
@param [tax=0] a rate
@returns the sum
@deprecated Use sum.
@category Money
@example
\`\`\`ts
@logged
class   A {}
\`\`\``;
  const signature = "function total(\n  items: Item[],\n  tax?: number,\n): number";
  assert.equal(
    page(entry("total", doc, signature), 40),
    `total  function

function total(
  items: Item[],
  tax?: number,
): number

  Deprecated: Use sum.

  Adds up the prices of all the items;
  see the cart.

  - one point that is long enough to
    wrap around

  Parameters:
    items (Item[]) - what to add up
    [tax=0] - a rate

  Returns: the sum

  Example:
      @logged
      class   A {}`,
  );
});

Deno.test("wide text fits, and control characters are spelled out", () => {
  const text = page(entry("a\x1b[2J", `${"漢字".repeat(30)} \x07\n@x \x1b]0;`, "f(\x9b)"), 30);
  assert.ok(text.split("\n").every((line) => textWidth(line) <= 30), text);
  assert.doesNotMatch(text.replaceAll("\n", ""), /\p{Cc}/u);
  assert.equal(text.match(/漢/g)?.length, 30);
});

Deno.test("choices are numbered, each on one line", () => {
  const entries = [entry("Array.at", "Gives the item at an\nindex.\n\nMore."), entry("at")];
  assert.equal(
    renderChoices(entries, createTheme(false), 36),
    "  1. Array.at  Gives the item at an…\n  2. at        f()",
  );
});
