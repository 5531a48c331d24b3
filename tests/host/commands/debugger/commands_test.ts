import assert from "node:assert/strict";
import { assertHas } from "../../../support/irt.ts";
import { debugRun, debugTest, MAIN } from "./fixtures.ts";

const PROGRAM = { "main.ts": MAIN };

debugTest(
  "step, next and finish go by lines of the TypeScript, and never into irt or Deno",
  async () => {
    const { stops, stdout, code } = await debugRun(PROGRAM, [
      ...["next", "next", "step", "next 2", "step", "finish", "finish"],
      ...["step", "step", "next", "next", "next", "next"],
    ]);
    assert.deepEqual(stops, [
      ...["main.ts:1", "main.ts:7", "main.ts:8", "total (cart.ts:17)", "total (cart.ts:19)"],
      ...["lineTotal (cart.ts:12)", "total (cart.ts:18)", "main.ts:9", "main.ts:10"],
      ...["checkout (cart.ts:25)", "checkout (cart.ts:26)", "checkout (cart.ts:27)", "main.ts:11"],
    ]);
    assertHas(
      stdout,
      "=> 17    let sum = 0;",
      "Returned 8",
      "Returned 20",
      "sum is 20",
      "Stopped at main.ts:10",
    );
    assertHas(stdout, "paid 10\nThe program ended with status 0.");
    assert.equal(code, 0);
  },
);

debugTest("break takes a line, a function and a condition, and delete removes them", async () => {
  const { stops, stdout } = await debugRun(PROGRAM, [
    ...[
      "break 3",
      "break lineTotal if (item as Item).qty > 2",
      "break cart.ts:27",
      "continue",
      "continue",
    ],
    ...[
      "item",
      "break",
      "delete 2",
      "continue",
      "break main.ts:11 if nope",
      "continue",
      "delete",
      "break",
    ],
  ]);
  assert.deepEqual(stops, [
    "main.ts:1",
    "main.ts:7",
    "lineTotal (cart.ts:12)",
    "checkout (cart.ts:27)",
    "main.ts:11",
  ]);
  assertHas(
    stdout,
    "Breakpoint 1: main.ts:3, at main.ts:7",
    "=> { price: 3, qty: 4 }",
    "qty > 2, at cart.ts:12 (hit 1 time)",
    "Deleted breakpoint 2",
    "Breakpoint 4: its condition threw ReferenceError: nope is not defined",
    "There are no breakpoints.",
  );
});

debugTest(
  "where, up, down, vars and list show each frame, and code runs in the selected one",
  async () => {
    const { stdout } = await debugRun(PROGRAM, [
      ...[
        "break cart.ts:13",
        "continue",
        "where",
        "down",
        "const extra: number = 1",
        "item.qty += extra",
      ],
      ...[
        "up",
        "vars",
        "tier = Tier.Gold",
        "list",
        "list",
        "up",
        "order.items.length",
        "up",
        "down 2",
      ],
      ...[
        "list main.ts:3-4",
        "list checkout",
        "delete",
        "break cart.ts:27",
        "continue",
        "where",
        "continue",
      ],
    ]);
    assertHas(
      stdout,
      "=> #0 lineTotal (cart.ts:13)\n   #1 total (cart.ts:19)\n   #2 main.ts:8\ndebug",
      "This is the innermost frame",
      "#1 total (cart.ts:19)",
      "Local\n  item = { price: 4, qty: 3 }\n  sum = 0\n",
      "  tier = 0\nModule\n  Tier = {",
      "   16  export function total(items: Item[], tier: Tier = Tier.Plain): number {",
      "=> 19      sum += lineTotal(item);",
      "debug >> list\n   25    const amount",
      "=> 2\n",
      "This is the outermost frame",
      "#0 lineTotal (cart.ts:13)",
      "    3  interface Order {\n    4    items: Item[];\ndebug",
      " >> list checkout\n   24  export async function checkout",
      // Both assignments took: (4 * 3 + 3 * 4) / 2.
      "sum is 12",
      "=> #0 checkout (cart.ts:27)\n   async main.ts:10",
    );
  },
);

debugTest("watch stops on a change, and display shows a value at each stop", async () => {
  const { stdout, stops } = await debugRun(PROGRAM, [
    ...[
      "break 19",
      "break cart.ts:19",
      "continue",
      "delete",
      "display sum * 10",
      "display nope",
      "watch sum",
    ],
    ...[
      "continue",
      "undisplay 2",
      "continue",
      "undisplay",
      "delete",
      "display",
      "watch nope",
      "continue",
    ],
  ]);
  assertHas(
    stdout,
    "There is no code at or after main.ts:19",
    "1: sum * 10 = 0",
    "Watch 2: sum, now 0",
    "Watch 2: sum changed from 0 to 8",
    "1: sum * 10 = 80\n2: nope = (ReferenceError: nope is not defined)",
    "Watch 2: sum changed from 8 to 20",
    "1: sum * 10 = 200\ndebug",
    "There are no displays.",
    "Cannot watch nope: ReferenceError: nope is not defined",
    "ended with status 0",
  );
  assert.equal(stops.length, 4);
});

debugTest("deleting the breakpoint that the code stands at skips none of it", async () => {
  const source =
    "function f() {\n  let a = 0;\n  let b = 2;\n  return a + b;\n}\nconsole.log(f());\n";
  const { stdout, stops } = await debugRun({ "p.ts": source }, ["b 2", "c", "delete", "next", "c"]);
  assert.deepEqual(stops, ["p.ts:6", "f (p.ts:2)", "f (p.ts:3)"]);
  assertHas(stdout, "\n2\nThe program ended with status 0");
});

debugTest("a watch is not fooled by another variable of its name", async () => {
  const source =
    "let count = 0;\nfunction other(count: number) {\n  return count;\n}\nother(5);\ncount++;\nother(6);\n";
  const { stdout, stops } = await debugRun({ "p.ts": source }, ["next", "watch count", "c", "c"]);
  assertHas(stdout, "count changed from 0 to 1");
  assert.deepEqual(stops, ["p.ts:1", "p.ts:5", "p.ts:7"]);
});

debugTest("catch stops where an error of its class is thrown, even by Deno later on", async () => {
  const source = `import { total } from "./cart.ts";
try { (null as any).x; } catch {}
try { total([{ price: 1, qty: -1 }]); } catch {}
try {
  await Deno.readTextFile("missing");
} catch {
  console.log("handled");
}`;
  const { stdout, stops } = await debugRun({ "p.ts": source }, [
    "catch RangeError",
    "c",
    "item.qty",
    "catch",
    "c",
    "next",
    "c",
  ]);
  assert.deepEqual(stops, ["p.ts:1", "lineTotal (cart.ts:12)", "p.ts:5", "p.ts:7"]);
  assertHas(
    stdout,
    "Catch 1: RangeError: qty must be positive",
    "=> -1",
    "Catch 2: NotFound",
    "handled",
  );
});

debugTest("a step leads into a timer, and a debugger statement stops in a method", async () => {
  const source = `class Box { #size = 1; grow(n: number) {
  debugger;
  return this.#size + n;
} }
setTimeout(() => {
  console.log("size", new Box().grow(2), import.meta.main, Deno.args);
});`;
  const { stdout, stops } = await debugRun({ "p.ts": source }, [
    "next",
    "c",
    "this.#size = 10",
    "n",
    ".n",
    "c",
  ], {
    args: ["--", "one"],
  });
  assert.deepEqual(stops, [
    "p.ts:5",
    "(anonymous) (p.ts:6)",
    "Box.grow (p.ts:2)",
    "Box.grow (p.ts:3)",
  ]);
  assertHas(
    stdout,
    "A debugger statement",
    "n is a variable here; the command is .n",
    'size 12 true [ "one" ]',
  );
});

debugTest(
  "the first stop comes after the helper files, in a project with an awkward name",
  async () => {
    const files = {
      "a é/p.ts": 'import { total } from "cart";\nconsole.log(total([]));\n',
      "deno.json": '{ "imports": { "cart": "./cart.ts" } }',
      "irt_helper.ts": "export const helped = 1;",
    };
    const { stops } = await debugRun(files, ["break p.ts:2", "c", "s"]);
    assert.deepEqual(stops.map((stop) => stop.replace("\\", "/")), [
      "a é/p.ts:1",
      "a é/p.ts:2",
      "total (cart.ts:17)",
    ]);
  },
);

debugTest("bad input gets a message, and the debugger goes on", async () => {
  const mistakes = {
    "where": "The program has not started",
    "break nowhere.ts:3": "There is no file nowhere.ts",
    "break totl": "once such a function loads (did you mean total?)",
    "break 1 2": "break takes a line, file:line or function",
    "break 7 if 1 +* 2": "SyntaxError",
    "delete 9": "There is no breakpoint 9",
    "finish": "This is the top level",
    "next -1": "A number from 1 up is needed",
    "continue 3": "takes no arguments",
    ".stp": "did you mean .step?",
    "list 99": "main.ts ends at line 11",
    "await 1": "Nothing can be awaited",
    "null.x": "TypeError: Cannot read properties of null (reading 'x')\n  at (irt):13:6 [0]\ndebug",
    "help": "Run until the selected frame has returned",
    "quit": "The program was stopped before its end.",
  };
  const { stdout, stderr } = await debugRun(PROGRAM, Object.keys(mistakes));
  assertHas(
    stdout,
    ...Object.entries(mistakes).flatMap(([typed, answer]) => [`>> ${typed}\n`, answer]),
  );
  assert.equal(stderr, "");
});
