import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../../../support/irt.ts";
import { CART } from "./fixtures.ts";

const FORMS = `type Fn = (x: number) => number;
function counter() { const seen: number[] = []; return (x: number) => seen.push(x); }
export const note: Fn = counter();
export const same: Fn = (x) => x;
export const fib: Fn = (n) => n < 2 ? n : fib(n - 1) + fib(n - 2);
export const deep = (o: any) => o.a.b;
export function safe(o: unknown) { try { return deep(o); } catch (error) { return (error as Error).name; } }
export function early({ flag }: { flag: boolean }) { if (flag) return; same(1); }
export function comma() { return same(1), 2; }
export function* items() { yield 1; yield 2; }
export class Box { #size = 1; constructor(public label: string) {} get size() { return this.#size; } }
export function stack() { return new Error("here").stack; }
export async function late() { await 1; JSON.parse(""); }
`;

const EXPRESSIONS = [
  "f.note(7)",
  "f.safe({})",
  "[f.early({ flag: true }), f.early({ flag: false }), f.comma()]",
  "(() => { for (const item of f.items()) return item })()",
  'new f.Box("a").size',
  "f.stack().split('\\n')[1]",
  "String(f.safe) + f.same",
];

function treeOf(output: string): string[] {
  return output.split("\n").filter((line) => /^ *[→←✗]/.test(line));
}

Deno.test("trace shows the calls, results and throws of modules that are loaded already", async () => {
  const { stdout, results } = await runSession([
    'import { checkout, total } from "./cart.ts"',
    "const twice = (price: number) => checkout([{ price, qty: 2 }])",
    "41",
    "trace twice(4)",
    "trace total([{ price: 1, qty: -1 }])",
    "_",
    "total([])",
    "trace 1 + 1",
  ], { "cart.ts": CART });
  assertHas(
    stdout,
    `→ twice(price = 4)
  → checkout(items = [ { price: 4, qty: 2 } ])
    → total(items = [ { price: 4, qty: 2 } ], tier = 1)
      → lineTotal(item = { price: 4, qty: 2 })
      ← lineTotal = 8
    ← total = 4
← twice = Promise { <pending> }
  ← checkout = "paid 4"
   #> "paid 4"`,
    `  ✗ lineTotal threw RangeError: qty must be positive
✗ total threw RangeError: qty must be positive
RangeError: qty must be positive
  at lineTotal (cart.ts:12:27) [0]
  at total (cart.ts:19:12) [1]`,
    "total([])\n   => 0",
    "None of your functions was called.",
  );
  assert.equal(results[2], "41");
});

Deno.test("tracing changes no result, and trace and --tracer see the same calls", async () => {
  const run = (prefix: string, args: string[] = []) =>
    runSession(['import * as f from "./forms.ts"', ...EXPRESSIONS.map((code) => prefix + code)], {
      "forms.ts": FORMS,
    }, args);
  const [plain, traced, always] = await Promise.all([
    run(""),
    run("trace "),
    run("", ["--tracer"]),
  ]);
  const values = ({ stdout }: { stdout: string }) =>
    stdout.replace(/^(\d\d >>| *[→←✗]|None of|Replayed).*\n/gm, "").replace(/ {3}#>/g, "   =>")
      .replace(
        /irt_test_\w+/g,
        "",
      );
  assertHas(values(plain), "forms.ts:12:34");
  assert.equal(values(traced), values(plain));
  assert.equal(values(always), values(plain));
  const tree = treeOf(traced.stdout).slice(0, -2);
  assert.deepEqual(treeOf(always.stdout).slice(2, -2), tree);
  assertHas(
    tree.join("\n"),
    "→ (anonymous)(x = 7)\n← (anonymous) = 1",
    "  ✗ deep threw TypeError: Cannot read properties of undefined (reading 'b')\n← safe = \"TypeError\"",
    "→ early(flag = true)\n← early = undefined",
    "  ← same = 1\n← early = undefined",
    "← comma = 2",
    "  → items()\n← (anonymous) = 1",
    '→ new Box(label = "a")',
    "← Box.size = 1",
  );
});

Deno.test("a trace is cut off, is silent afterwards, and opens no port", async () => {
  const { stdout, results } = await runSession([
    'import * as f from "./forms.ts"',
    "trace f.fib(15)",
    'trace f.same("x".repeat(500) + "\\x1b")',
    "trace f.late()",
    "f.fib(3)",
    '(await import("node:inspector")).url()',
  ], { "forms.ts": FORMS });
  assert.equal(treeOf(stdout).filter((line) => line.includes("→ fib")).length, 500);
  assertHas(stdout, "← fib = 610\n… 1473 more: a trace is cut off after 500 calls\n   #> 610");
  assertHas(stdout, `← same = "${"x".repeat(78)}…\n`, "✗ late threw SyntaxError");
  assert.deepEqual(results.slice(-2), ["2", "undefined"]);
});

Deno.test("--tracer follows a file, its helpers and its modules, even when restricted", async () => {
  const source = 'import { total } from "./cart.ts";\nconst one = () => [{ price: 1, qty: 2 }];\n' +
    'capture(() => total(one()));\n_eql("");\n';
  const [free, restricted] = await Promise.all([
    runFile(`${source}helped();\n`, {
      "cart.ts": CART,
      "irt_helper.ts": "export const helped = () => 3;",
    }, ["--tracer"]),
    runFile(source, { "cart.ts": CART }, ["--tracer", "--restrict"]),
  ]);
  for (const run of [free, restricted]) {
    assertHas(run.stdout, "***\n→ (anonymous)()\n  → one()", "    ← lineTotal = 2\n  ← total = 2");
    assertPassed(run, 1);
  }
  assertHas(free.stdout, "← helped = 3");
});

Deno.test("paused code is traced after rr, and curried functions are traced too", async () => {
  using project = new Project({
    "m.ts": "export const add = (a: number) => (b: number) => a + b;",
    "t.irt": 'import { add } from "./m.ts";\nirt();\n1;\n_eql(1);\n',
  });
  const entries = ["trace add(1)(2)", "rr", "trace add(1)(2)", "method_location(add)"];
  const { stdout } = await project.session(entries, ["t.irt", "-i"]);
  assertHas(stdout, "type rr, and then trace again", "→ add(a = 1)", "← (anonymous) = 3", "m.ts");
});
