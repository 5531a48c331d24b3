import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runSession } from "../../support/irt.ts";
import { answers } from "../commands/support.ts";
import { SHOP } from "./support.ts";

Deno.test("type_of prints the latest static type, and runs nothing", async () => {
  const expected = {
    "ty getUser().emails": "string[]",
    "type_of await loadUser()": "User",
    "ty(grant)":
      "(role: Role, options: { notify?: boolean | undefined; expires?: Date | undefined; }) => void",
    "ty { a: 1 }": "{ a: number; }",
    "ty twice": "string",
    "ty xs": "string[]",
    "ty [left, promised]": "(string | bigint)[]",
    "ty bare": "boolean[]",
    "ty helped()": "Date",
    'ty pad("a")': "string",
    "ty readFileSync('a', 'utf8')": "string",
    "ty Deno.cwd()": "string",
    "ty capture(() => {})": "string",
    "ty BUILD_ID": "string",
    "ty Role": '"admin" | "guest"',
    "ty User": "{ name: string; emails: string[]; }",
    "ty Partial<Shape>": "{ sides?: number | undefined; }",
    "ty Shape": "{ sides: number; }",
    "ty undone": "1",
    "ty <T>(x: T) => [x]": "<T>(x: T) => T[]",
    "ty": "Map<string, number>",
    "ty nope": "TS2304: Cannot find name 'nope'.",
    "ty 1 +": "1 + is not an expression or a type",
  };
  const { stdout } = await runSession([
    'import { getUser, grant, loadUser, type Role, type User } from "./src/users.ts"',
    'import { pad } from "padder"; import { readFileSync } from "node:fs"',
    "const twice = 1",
    "let twice = String(2)",
    "const xs = [1]",
    "const xs = xs.map(String)",
    'let [left, right] = [1, "r"]',
    "let [left, right] = [right, left]",
    "declare const promised: bigint",
    "bare = [true]",
    "const Shape = { sides: 3 }",
    "type Shape = typeof Shape",
    "const undone = 1",
    'const undone = "2"',
    "undo",
    "new Map<string, number>()",
    ...Object.keys(expected),
  ], SHOP);
  const printed = answers(stdout);
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((key) => [key, printed[key]])),
    expected,
  );
  assert.doesNotMatch(stdout, /getUser ran/);
});

Deno.test("a ReferenceError shows the import to type, or the nearest name", async () => {
  const expected = {
    "toCents(1)": 'To import it: import { toCents } from "./src/money.ts"',
    "new Purse()": 'To import it: import Purse from "./src/money.ts"',
    "p basename": 'To import it: import { basename } from "node:path"',
    "readFile":
      'import { readFile } from "node:fs/promises"\n          or: import { readFile } from "node:fs"',
    "fs": 'To import it: import fs from "node:fs"',
    "baskett": "Did you mean basket?",
    "parseFlaot": "Did you mean parseFloat?",
  };
  const entries = ["const basket = 1", ...Object.keys(expected), "User", "qqqq"];
  const printed = answers((await runSession(entries, SHOP)).stdout);
  for (const [entry, hint] of Object.entries(expected)) {
    assertHas(printed[entry], "ReferenceError", hint);
  }
  assert.doesNotMatch(printed.User + printed.qqqq, /import|Did you mean/);
});

Deno.test("with typeCheck a type error at the prompt is a warning, and the entry runs", async () => {
  const { stdout, code } = await runSession([
    'const early: number = "unchecked"',
    "conf typeCheck true",
    'const n: number = "text"',
    "let m = 1",
    "m = 2",
    "const n = [m]",
    "n.concat(_).length",
  ]);
  const printed = answers(stdout);
  assertHas(
    printed['const n: number = "text"'],
    "Warning: TS2322: Type 'string' is not assignable to type 'number'.",
    '    const n: number = "text"\n          ^',
    '=> "text"',
  );
  assert.equal(stdout.match(/Warning/g)?.length, 1, stdout);
  assert.equal(code, 0);
});

Deno.test("--check makes each type error of a file an error at its line", async () => {
  using project = new Project({
    ...SHOP,
    "part.irt": "const inserted = { size: 1 };\n",
    "good.irt": `import { toCents } from "./src/money.ts";
const later = () => further + 1;
const further = 1, x = "a";
const x = [toCents(1)];
const x = x.map(String);
function over(a: string): string;
function over(a: number): number;
function over(a: unknown) { return a }
let count = 0;
insert_file("./part.irt");
count += inserted.size + over(1) + helped().getTime() + later();
bare = await Promise.resolve(process.pid + Buffer.from(x[0]).length);
// @ts-expect-error
toCents();
[count, bare > 0];
_eql([4, true]);
`,
    "wrong.irt": "const size: string = 1;\r\n",
    "bad.irt": `import { toCents } from "./src/money.ts";
const x = 1;
const x = "one";
  toCents(x);
insert_file("./wrong.irt");
size;
_eql(1);
`,
  });
  assertPassed(await project.run(["--batch", "bad.irt"]), 1);
  const { output, code } = await project.run(["--batch", "--check", "-j1", "good.irt", "bad.irt"]);
  assertHas(output, "TS2345: Argument of type 'string'", "bad.irt:4:11", "TS2322", "wrong.irt:1:7");
  assert.equal(output.match(/^ +Type error/gm)?.length, 2, output);
  assert.equal(code, 1);
});

Deno.test("a binding session has the types of its locals", async () => {
  using project = new Project({
    "t.irt": `const size = "outer";
function area(size: { w: number }) {
  const half = [size.w / 2];
  irt(binding);
}
area({ w: 2 });`,
  });
  const entries = ["ty size", "ty half", "const mine = 1n", "ty mine", "x", "ty  size"];
  const printed = answers((await project.session(entries, ["-i", "t.irt"])).stdout);
  assert.deepEqual(
    [printed["ty size"], printed["ty half"], printed["ty mine"], printed["ty  size"]],
    ["{ w: number; }", "number[]", "1n", '"outer"'],
  );
});

Deno.test("the types follow the loader's config, and read JSX", async () => {
  const options = { paths: { "~n": ["./n.ts"] }, jsx: "react", jsxFactory: "h" };
  const { stdout } = await runSession(
    ['import { h, n } from "~n"', "const tag = <b>{n}</b>", "ty [tag, <i />]", "ty n"],
    {
      "tsconfig.json": '{ "compilerOptions": { "strict": true } }',
      "other.json": JSON.stringify({ compilerOptions: options }),
      "n.ts": `export const n: number | null = JSON.parse("1");
export function h() { return new Date(0) }
export declare namespace h.JSX { interface Element extends Date {} }`,
    },
    ["--tsconfig", "other.json"],
  );
  const printed = answers(stdout);
  assert.deepEqual([printed["ty [tag, <i />]"], printed["ty n"]], ["Element[]", "number"]);
});

Deno.test("the type checker reads only what the code may read", async () => {
  using project = new Project({
    "outside/.env": "TOKEN=hunter2\n",
    "outside/keys.ts": 'export type Key = "hunter2";\nexport const hunter2 = 1;',
    "outside/global.d.ts": 'declare const hidden: "hunter2";',
    "app/own.ts": 'export type Own = "readable";',
    "app/t.irt": [
      '/// <reference path="../outside/global.d.ts" />',
      'import type { Key } from "../outside/keys.ts";',
      'import type { Own } from "./own.ts";',
      'const key: Key = "a", own: Own = "b", other = (): 1 => hidden;',
      'insert_file("../outside/.env");',
    ].join("\n"),
  });
  const check = async (...flags: string[]) =>
    (await project.run(["t.irt", "--check", ...flags], { cwd: "app" })).output;
  for (const flag of ["--restrict", "--deny-read=../outside"]) {
    const output = await check(flag);
    assertHas(output, `'"readable"'`);
    assert.doesNotMatch(output, /hunter2/);
  }
  assertHas(await check("--allow-read=../outside"), `'"hunter2"'`, "TOKEN=hunter2");
});
