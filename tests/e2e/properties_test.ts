// Each property draws many cases from one seed, and runs them through a single start of irt.
import assert from "node:assert/strict";
import { differingSources, fc } from "../support/arbitrary_values.ts";
import { assertHas, assertPassed, Project } from "../support/irt.ts";

const seed = Number(Deno.env.get("IRT_TEST_SEED") ?? 20261220);

Deno.test("any recorded value replays and passes, and any change to it fails", async () => {
  const pairs = await fc.sample(differingSources, { seed, numRuns: 300 });
  const module = (side: number) =>
    `export const values = [\n${pairs.map((pair) => `() => (${pair[side]})`).join(",\n")}\n];`;
  using project = new Project({ "values.js": module(0) });
  await project.session([
    'import { values } from "./values.js"',
    ...pairs.flatMap((_, n) => [`values[${n}]()`, "tt"]),
    "save t.irt",
  ]);
  assertPassed(await project.run(["t.irt"]), pairs.length);
  project.write("values.js", module(1));
  assertHas(
    (await project.run(["t.irt"])).stdout,
    `${pairs.length} TESTs: 0 OK, ${pairs.length} DIFFs`,
  );
});

const name = fc.constantFrom("a", "b", "c", "x", "log", "name");
const small = fc.integer({ min: -9, max: 9 }).map(String);
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    small,
    fc.oneof(
      name.map((n) => `(${n})`),
      fc.constantFrom(
        "_",
        "list.length",
        "f(1)",
        "`t${1}`",
        "/a/.test('a')",
        "await 3",
        "null.x",
        "{ k: 1 }",
      ),
    ),
    fc.tuple(tie("expression"), fc.constantFrom(" + ", " -\n", "\n  * ", " ?? "), tie("expression"))
      .map(([a, op, b]) => `(${a})${op}(${b})`),
    tie("expression").map((inner) => `[${inner}]`),
    tie("expression").map((inner) => `-(${inner})`),
    tie("expression").map((inner) => `(${inner}) as unknown`),
  ),
}));
const entry = fc.oneof(
  expression,
  expression,
  fc.tuple(fc.constantFrom("const ", "let ", "var ", ""), name, expression).map((
    [kind, n, value],
  ) => `${kind}${n} = ${value}`),
  fc.tuple(name, small).map(([n, value]) => `const { ${n} = ${value} } = {}`),
  fc.tuple(name, small).map(([n, value]) => `${n} += ${value}`),
  small.map((value) => `list.push(${value})`),
  small.map((value) => `console.log(list.push(${value}))`),
  small.map((value) => `function f(n: number) { return n + ${value} }`),
  small.map((value) => `for (const n of [1, 2]) list.push(n * ${value})`),
  small.map((value) => `Promise.resolve().then(() => 0).then(() => list.push(${value})), 0`),
  fc.constantFrom(
    "",
    "// note",
    "console.log(1)",
    ".l 1",
    "1 1",
    "class K { v = 1 }",
    "new K().v",
    "if (list.length) list.pop()",
  ),
);

Deno.test("any session replays to the values that it showed", async () => {
  const sessions = await fc.sample(fc.array(entry, { minLength: 60, maxLength: 120 }), {
    seed,
    numRuns: 5,
  });
  await Promise.all(sessions.map(async (entries) => {
    using project = new Project();
    const opening = [
      "const list = []",
      "function f(n) { return n }",
      "class K { v = 0 }",
      "let a = 0, b = 0, c = 0, x = 0, log = 0, name = 0",
    ];
    const tested = entries.flatMap((each) => [each, "tt"]);
    await project.session([
      ...opening,
      ...tested,
      "[a, b, c, x, log, name, list]",
      "tt",
      "save t.irt",
    ]);
    const result = await project.run(["t.irt"]);
    assert.equal(result.code, 0, `${result.output}\n${project.read("t.irt")}`);
    assertPassed(result, entries.length + 1);
  }));
});

// At the prompt, loops are rewritten so that Ctrl-C can stop them.
const { loop } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "seen.push(n++);",
      "if (n++ % 3 === 0) continue;",
      "if (n++ % 7 === 0) break;",
      "if (n++ % 5 === 0) continue top;",
      "if (n++ % 41 === 0) break top;",
      "later.push(() => i);",
      "try { if (n++ % 2) continue } finally { seen.push(-n) }",
    ),
    tie("loop"),
    tie("loop").map((inner) => `if (n % 2) ${inner} else n++;`),
  ),
  loop: fc.tuple(
    fc.constantFrom(
      "for (let i = 0; i < 4; i++) @",
      "for (let i = 0; (seen.push(i), i++ < 3);) @",
      "for (let i = 0, f = () => i; /* ; */ i < 3; i++, later.push(f)) @",
      "for (const i of [1, 2]) @",
      "while (n++ % 6 && n < 300) @",
      "while ((seen.push(n), n++ % 4 && n < 300)) @",
      "do @ while (n++ % 3 && n < 300);",
    ),
    fc.array(tie("step"), { minLength: 1, maxLength: 3 }),
  ).map(([form, steps]) => form.replace("@", steps[1] ? `{ ${steps.join(" ")} }` : steps[0])),
}));

Deno.test("any loop does at the prompt what it does in plain JavaScript", async () => {
  const loops = await fc.sample(loop, { seed, numRuns: 150 });
  const programs = loops.map((code) => [
    "var n = 1, seen = [], later = []",
    `top: for (let i = 0; i < 3; i++) ${code}`,
    "[n, seen, later.map((f) => f())]",
  ]);
  using project = new Project();
  const result = await project.session(programs.flatMap(([start, body, end]) => [
    start,
    body,
    end,
    `_eql(${JSON.stringify(new Function(`${start};${body};return ${end}`)())})`,
  ]));
  assert.equal(result.stdout.match(/\d+\. OK!/g)?.length, loops.length, result.output);
});
