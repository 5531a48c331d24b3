import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, ROOT, runFile } from "../support/irt.ts";

async function fails(source: string, files = {}, args: string[] = []) {
  const { code, output } = await runFile(source, files, args);
  assert.equal(code, 1, output);
  assert.ok(!output.includes(ROOT) && !output.includes("$irt") && !output.includes("ext:"), output);
  return output;
}

Deno.test("an error names the user's own file, line and column", async () => {
  const output = await fails(
    `enum Dir { N, S }
type D = Dir
null.x
import { check } from "./lib.ts"
const run = <T,>(n: T): void => { const é: number = 1; check(n as number) }
run(1)
function trace(method) { return method }
class A { @trace go(n: number) { return missing(n) } }
new A().go(1)
try { run(2) } catch (error) { console.log(error.stack) }
throw 7`,
    {
      "lib.ts":
        `interface A {\n  a: 1;\n}\nexport function check(n: number) { throw new Error("bad", { cause: n }) }`,
    },
  );
  assertHas(output, "reading 'x'", "at t.irt:3:6 [0]");
  assertHas(
    output,
    "Error: bad",
    "at check (lib.ts:4:42) [0]",
    "at run (t.irt:5:56) [1]",
    "at t.irt:6:1 [2]",
    "Caused by: 1",
  );
  assertHas(
    output,
    "missing is not defined",
    "at A.go (t.irt:8:41) [0]",
    "t.irt:5:56)",
    "t.irt:10:7",
    "Thrown: 7",
    "at t.irt:11:1",
  );
  assertHas(output, "0 TESTs: 0 OK, 0 DIFFs, 4 ERRORs.");
});

Deno.test("a syntax error is shown with a caret before anything runs", async () => {
  const output = await fails(
    `console.log("ran")\nconst f = <T>(x: T) => {\n  return Math.abs(7 8)\n}\n`,
  );
  assertHas(
    output,
    "SyntaxError: Unexpected token",
    "t.irt:3:21",
    "\n           return Math.abs(7 8)\n" + " ".repeat(29) + "^\n",
  );
  assert.ok(!output.includes("ran\n"));
  assertHas(await fails("1\nfunction open() {\n  2\n"), "never finished", "t.irt:2:1");
});

Deno.test("Ruby's spellings get the call to write", async () => {
  const cases = {
    "_eql? 5": "_eql(5)",
    '_eql?("a")': '_eql("a")',
    'desc "x"': 'desc("x")',
    "irt binding": "irt(binding)",
    "# note": "// note",
  };
  await Promise.all(
    Object.entries(cases).map(async ([line, advice]) =>
      assertHas(await fails(`5\n${line}\n6\n`), `Write: ${advice}`, "t.irt:2:1")
    ),
  );
});

Deno.test("a test that follows a failed statement is an error, and the file goes on", async () => {
  const output = await fails(
    `5\nnull.x\ndesc("stale")\n_eql(5)\n_eql(5)\n6\n_eql(6)\n_eql(nope)\n_yaml_eql("a: [")\n`,
  );
  assertHas(
    output,
    "1. ERROR! stale",
    "at t.irt:4",
    "t.irt:2:6",
    "2. ERROR!",
    "3. OK!",
    "4. ERROR!",
    "nope is not defined",
    "5. ERROR!",
    "Bad YAML",
  );
  assertHas(output, "5 TESTs: 1 OK, 0 DIFFs, 4 ERRORs.");
  assertHas(await fails("_eql(undefined)"), "no value to test");
  assertHas(await fails("Promise.resolve(1)\n_eql(1)"), "await it first");
});

Deno.test("a timer's error and an unhandled rejection fail the file", async () => {
  const output = await fails(`setTimeout(() => JSON.parse("?"), 1)
await new Promise((resolve) => setTimeout(resolve, 20))
1
_eql(1)
Promise.reject(new Error("nobody listens"))`);
  assertHas(
    output,
    "SyntaxError",
    "t.irt:1:23",
    "1. OK!",
    "nobody listens",
    "t.irt:5:16",
    "1 TEST: 1 OK, 0 DIFFs, 2 ERRORs.",
  );
});

const HOOKS = `irt_at_exit(() => console.log("first added"))
irt_at_exit(async () => { await new Promise((resolve) => setTimeout(resolve, 1)); console.log("last added") })
using resource = { [Symbol.dispose]() { console.log("disposed") } }
await using slow = { async [Symbol.asyncDispose]() { await null; console.log("disposed slowly") } }
`;
const CLEAN_UP = ["last added", "first added", "disposed slowly", "disposed\n"];

Deno.test("a file ends at its last statement, after its hooks, with a server still open", async () => {
  const result = await runFile(`${HOOKS}setInterval(() => {}, 1000)
Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response())
1\n_eql(1)`);
  assertHas(result.output, "1. OK!", ...CLEAN_UP);
  assertPassed(result, 1);
});

Deno.test("an early exit fails the file and still runs its hooks", async () => {
  for (
    const exit of [
      "Deno.exit()",
      "process.exit(0)",
      "try { Deno.exit(0) } catch {}",
      "await new Promise(() => setTimeout(Deno.exit))",
    ]
  ) {
    const output = await fails(`${HOOKS}1\n_eql(1)\n${exit}\nconsole.log("went on")`);
    assertHas(output, "exit(0) was called", "t.irt:7:", ...CLEAN_UP, "1 ERROR.");
    assert.ok(!output.includes("went on"));
  }
});

Deno.test("awaiting what can never settle fails the file", async () => {
  assertHas(
    await fails(`${HOOKS}await new Promise(() => {})\n_throws(Error)`),
    "can never settle",
    "t.irt:5:1",
    ...CLEAN_UP,
  );
});

Deno.test("a file that kills its evaluator fails on that line", async () => {
  assertHas(
    await fails(`1\n_eql(1)\nDeno.kill(Deno.pid, "SIGKILL")\n`),
    "1. OK!",
    "The evaluator",
    "t.irt:3:1",
  );
});

Deno.test("insert_file refuses a cycle, a missing file, bad syntax and deep nesting", async () => {
  const chain = Object.fromEntries(
    Array.from(
      { length: 70 },
      (_, n) => [`n${n}.irt`, `depth = ${n + 1}\neval_file("n${n + 1}.irt")`],
    ),
  );
  const output = await fails(
    `insert_file("a.irt")\ninsert_file("none.irt")\ninsert_file("bad.irt")\ninsert_file("n0.irt")\ndepth\n_eql(64)`,
    {
      "a.irt": `insert_file("t.irt")`,
      "bad.irt": `console.log("ran")\n1 2`,
      ...chain,
    },
  );
  assertHas(
    output,
    "cycle: t.irt → a.irt → t.irt",
    "at a.irt:1:",
    "none.irt: there is no such file",
    "bad.irt:2:3",
    "64 levels",
    "1. OK!",
  );
  assert.ok(!output.includes("ran\n"));
});

Deno.test("irt() is skipped with a notice where no session can open", async () => {
  const result = await runFile(
    "1\nirt()\nfunction f() { irt(binding); return 1 }\n_eql(1)\nf()\n_eql(1)",
  );
  assertHas(result.output, "t.irt:2: irt() is skipped", "t.irt:3: irt(binding) is skipped");
  assertPassed(result, 2);
});

Deno.test("code that reads stdin to its end leaves later tests running", async () => {
  using project = new Project({
    "t.irt": `await new Response(Deno.stdin.readable).text()\n_eql("piped\\n")\n2\n_eql(2)`,
  });
  assertPassed(await project.run(["t.irt"], { input: "piped\n" }), 2);
});

Deno.test("control characters in descriptions, values and errors are escaped", async () => {
  const output = await fails(
    `desc("a\\x1b[2Jb\\nc")\n"\\x07"\n_eql("\\r")\nthrow new Error("\\x1b]0;x\\x07")`,
  );
  assertHas(output, "a\\x1b[2Jb\\nc", "\\x1b]0;x\\x07");
  assert.doesNotMatch(output.replaceAll("\n", ""), /\p{Cc}/u);
});

Deno.test("irt's names stay out of a function's text, a frame and a saved message", async () => {
  const files = {
    "n.ts": "export const n: any = 1;",
    "lib.ts": `import { n } from "./n.ts";
      export const call = () => n(), spread = async () => [...n];`,
  };
  const source = `import { call, spread } from "./lib.ts"
String(call); _eql("()=>n()")
await spread().catch(({ message }) => message); _eql("n is not iterable")
const m = 1
await Promise.try(() => m()).catch(({ message }) => message); _eql("m is not a function")
call()
const after = () => 1`;
  assertHas(await fails(source, files), "3 OK, 0 DIFFs, 1 ERROR");
});
