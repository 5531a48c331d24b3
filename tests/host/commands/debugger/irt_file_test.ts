import assert from "node:assert/strict";
import { assertHas, assertPassed } from "../../../support/irt.ts";
import { debugRun, debugTest } from "./fixtures.ts";

const FILES = {
  "t.irt": `import { checkout, total } from "./cart.ts";
interface Unused {}
enum Color { Red, Green }
const cart = [{ price: 4, qty: 2 }];
let count = 0;
function bump(by: number): number {
  count += by;
  return count;
}
for (let i = 0; i < 2; i++) {
  count += i;
}
insert_file("./more.irt");
total(cart);
_eql(8);
await checkout(cart);
_eql("paid 4");
`,
  "more.irt": "const by = 10;\nbump(by);\n",
};

debugTest("next goes from statement to statement of a .irt file", async () => {
  const run = await debugRun(FILES, Array(14).fill("next"));
  assert.deepEqual(
    run.stops,
    [1, 3, 4, 5, 10, 11, 10, 11, 10, 13, 14, 15, 16, 17].map((line) => `t.irt:${line}`),
  );
  assertPassed(run, 2);
});

debugTest(
  "step enters an inserted file, a function and a module, and finish leaves them",
  async () => {
    const run = await debugRun(FILES, [
      "break 13",
      "c",
      "s",
      "s",
      "s",
      "where",
      "finish",
      "s",
      "finish",
      "s",
      "s",
      "finish",
      "c",
    ]);
    assert.deepEqual(run.stops.slice(1), [
      ...[
        "t.irt:13",
        "more.irt:1",
        "more.irt:2",
        "bump (t.irt:7)",
        "t.irt:14",
        "total (cart.ts:17)",
      ],
      ...["t.irt:15", "t.irt:16", "checkout (cart.ts:25)", "t.irt:17"],
    ]);
    assertHas(run.stdout, "=> #0 bump (t.irt:7)\n   #1 more.irt:2\n", "Returned 11", "Returned 8");
    assertPassed(run, 2);
  },
);

debugTest("a file's variables have their own names in every frame, even in a loop", async () => {
  const { stdout, stops, code } = await debugRun(FILES, [
    ...[
      "break 11 if i === 1",
      "break total",
      "c",
      "vars",
      "count = 100",
      "cart = []",
      "watch count",
      "c",
      "c",
    ],
    ...["delete 3", "cart[0].qty = Color.Green", "bump", "c", "up", "_", "delete", "c"],
  ]);
  assert.deepEqual(stops.slice(1), [
    "t.irt:11",
    "t.irt:10",
    "bump (t.irt:8)",
    "total (cart.ts:17)",
  ]);
  assertHas(
    stdout,
    "Breakpoint 2: total, once such a function loads",
    "Local\n  i = 1\nFile\n",
    "  count = 0\n",
    "TypeError: Assignment to constant variable.",
    "count changed from 100 to 101",
    "count changed from 101 to 111",
    "=> [Function: bump]",
    "#1 t.irt:14",
    "=> 111",
    "2 TESTs: 0 OK, 2 DIFFs",
  );
  assert.doesNotMatch(stdout, /\$irt/);
  assert.equal(code, 1);
});

debugTest(
  "catch stops at an unknown name, and a file that is left early does not pass",
  async () => {
    const { stdout, code } = await debugRun({ "t.irt": "1;\n_eql(1);\nnope;\n2;\n_eql(2);\n" }, [
      "catch",
      "c",
      "q",
    ]);
    assertHas(
      stdout,
      "1. OK!",
      "Catch 1: ReferenceError: nope is not defined\nStopped at t.irt:3",
      "Interrupted",
    );
    assert.equal(code, 130);
  },
);
