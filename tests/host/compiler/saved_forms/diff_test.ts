import assert from "node:assert/strict";
import { renderDiff } from "../../../../src/host/terminal/report/diff_view.ts";
import { createTheme } from "../../../../src/host/terminal/report/theme.ts";
import { compareValues } from "../../../../src/evaluator/checks/compare.ts";
import { diffTrees } from "../../../../src/host/compiler/saved_forms/diff.ts";
import { anyOf } from "../../../../src/shared/value/placeholders.ts";
import { evaluate } from "../../../support/arbitrary_values.ts";

function show(saved, value, colour = false) {
  const { expected, actual } = compareValues(value, saved);
  return renderDiff(diffTrees(expected, actual), createTheme(colour));
}

Deno.test("key order and matching placeholders show as the same", () => {
  assert.deepEqual(
    show([{ price: 4, qty: 2, id: anyOf(String) }], [{ id: "a", qty: 3, price: 4 }]),
    [
      "   =  - price: 4",
      "   ~    qty: 2",
      "   !    qty: 3",
      "   =    id: !any String",
    ],
  );
});

Deno.test("long equal runs are folded", () => {
  assert.deepEqual(show(Array(150).fill(0), Array(150).fill(0).with(149, 1)), [
    "   … 146 equal lines",
    ...Array(3).fill("   =  - 0"),
    "   ~  - 0",
    "   !  - 1",
  ]);
});

Deno.test("changed words are highlighted", () => {
  assert.ok(show("a red car", "a blue car", true)[1].includes("a \x1b[7mblue\x1b[0m"));
});

Deno.test("invisible differences are visible without colour", () => {
  const changed = (a, b) =>
    show(a, b).filter((line) => /^ +[~!]/.test(line)).map((l) => l.slice(6));
  assert.deepEqual(changed("a\nb", "a \nb"), ["  a", "  a·"]);
  assert.deepEqual(changed("a\nb", "a\r\nb"), ["  a", "  a\\r"]);
  assert.deepEqual(changed("a b", "a\u00a0b"), ["a b", '"a\\xa0b"']);
  assert.deepEqual(changed("\u00e9", "e\u0301"), ["\\xe9", "e\\u0301"]);
  assert.deepEqual(changed("pay", "p\u0430y"), ["pay", "p\\u0430y"]);
  assert.deepEqual(changed("a\n\\x1b", "a\n\x1b"), ["  \\\\x1b", "  \\x1b"]);
});

Deno.test("a diff of namesakes says why", () => {
  const reason = (source) => show(evaluate(source), evaluate(source)).join("\n");
  assert.match(reason("new (class P { x = 1 })()"), /! {2}!P # another class of the same name/);
  assert.match(reason("[Symbol('a')]"), /another symbol/);
  assert.match(reason("[Promise.resolve()]"), /cannot be read/);
  assert.match(reason("({ [Symbol('a')]: 1 })"), /not the same one/);
});

Deno.test("enormous diffs and long lines stay short, and show the change", () => {
  const numbers = (from) => Array.from({ length: 50_000 }, (_, at) => from + at);
  const lines = show(numbers(0), numbers(1e6));
  assert.ok(lines.length < 120);
  assert.equal(lines.at(-1), "   … 49,950 more actual lines");
  const [saved, actual] = show(...["a", "b"].map((c) => "x".repeat(1e5) + c + "x".repeat(1e5)));
  assert.ok(saved.includes("xax") && actual.includes("xbx") && actual.length < 300);
});
