import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";

const CART = `// Run with irt. Each check tests the value of the statement above it.
import { total } from "./cart";

const cart = [{ price: 4, qty: 2 }];

desc("totals a cart");
total(cart);
_eql(8);

// An empty cart is no error.
const sum = { total: total([]) };
_eql({ total: 0 });

const sum = await total(null);
_throws(TypeError);
`;

Deno.test("an exported file reads as written by hand", async () => {
  using project = new Project({ "cart.irt": CART, "cart.ts": "" });
  assertHas((await project.run(["cart.irt", "--export", "vitest"])).output, "Wrote cart.test.ts");
  assert.equal(
    project.read("cart.test.ts").replace(/.*\n/, ""),
    `import { expect, test } from "vitest";
import { total } from "./cart.ts";

const cart = [{ price: 4, qty: 2 }];

test("totals a cart", () => {
  expect(total(cart)).toBe(8);
});

test("const sum = { total: total([]) }", () => {
  // An empty cart is no error.
  const sum = { total: total([]) };
  expect(sum).toStrictEqual({ total: 0 });
});

test("const sum = await total(null)", async () => {
  await expect(async () => {
    const sum = await total(null);
  }).rejects.toThrow(TypeError);
}, 300_000);
`,
  );
  assert.throws(() => project.read("irt_test_helpers.ts"));
});

Deno.test("what cannot be exported is refused with its line, and nothing is overwritten", async () => {
  const refused = {
    "fake_timers(); 1; _eql(1)": "this use of fake_timers",
    "1; _eql()": "a check with no saved value",
    "function check() { 1; _eql(1) }": "this use of _eql",
    "try { 1; _eql(1) } catch {}": "a check inside try",
    "Deno.pid; _eql(1)": "a use of Deno",
    "1; _yaml_eql(`!function f`)": "the saved form of this function",
    "1; _yaml_eql(`!Dayjs { zone: UTC }`)": "the saved form of Dayjs",
    "const a = 1; a = 2; _throws(TypeError)": "an assignment to a constant",
    "// irt: --sandbox\n1; _eql(1)": "the option --sandbox",
  };
  using project = new Project({
    ...Object.fromEntries(Object.keys(refused).map((code, at) => [`${at}.irt`, `\n${code}`])),
    "a.irt": "1; _eql(1)",
    "a.test.ts": "mine",
    "b.irt": "1; _eql(_any(Number))",
  });
  for (const runner of ["vitest", "node"]) {
    const { code, stdout, stderr } = await project.run([".", "--export", runner]);
    assertHas(
      stderr,
      ...Object.values(refused).map((what, at) => `${at}.irt:2: cannot export ${what}`),
    );
    assertHas(stderr, "a.test.ts exists, and irt did not write it");
    assert.deepEqual([code, stdout.match(/Wrote .*/g)], [1, ["Wrote b.test.ts"]]);
  }
  assert.equal(project.read("a.test.ts"), "mine");
  assertHas(project.read("b.test.ts"), "node:test");
});

Deno.test("a statement that throws may hold a callback", async () => {
  using project = new Project({ "t.irt": "load().then(show);\n_throws(ReferenceError);" });
  assertHas((await project.run(["t.irt", "--export", "node"])).output, "Wrote t.test.ts");
});
