// What the tests of each way to install share.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { assertHas, assertPassed, Project, ROOT } from "../support/irt.ts";

export const IS_WINDOWS = Deno.build.os === "windows";

/** Runs a program in the tests' own environment. */
export async function run([program, ...args]: string[], options: Deno.CommandOptions = {}) {
  const shell = IS_WINDOWS && program === "npm" ? ["cmd", "/c"] : [];
  const [first, ...rest] = [...shell, program, ...args];
  const result = await new Deno.Command(first, { cwd: ROOT, ...options, args: rest }).output();
  const decoder = new TextDecoder();
  return {
    code: result.code,
    output: decoder.decode(result.stdout) + decoder.decode(result.stderr),
  };
}

export async function succeed(command: string[], options: Deno.CommandOptions = {}) {
  const { code, output } = await run(command, options);
  assert.equal(code, 0, output);
  return output;
}

/** Whether a program can be started. */
export function has(program: string): Promise<boolean> {
  return run([program, "--version"]).then(({ code }) => code === 0, () => false);
}

/** A project with its own TypeScript, a CommonJS package, and a config in the home folder. */
export function shop(command: string[]) {
  return new Project({
    "package.json": `{ "type": "module", "dependencies": { "tax": "1.0.0" } }`,
    "node_modules/tax/package.json": `{ "name": "tax", "version": "1.0.0" }`,
    "node_modules/tax/index.js": "exports.addTax = (sum) => sum * 1.5;",
    "cart.ts": `import { addTax } from "tax";
      export const total = (prices: number[]): number => addTax(prices.reduce((a, b) => a + b));`,
    "~/.irtrc.ts": `export default { prompt: "simple" };\nexport const prices: number[] = [3, 5];`,
  }, command);
}

/** Records a test, saves it, replays it, and sees it fail once the code has changed. */
export async function doMainJob(project: Project, env: Record<string, string> = {}) {
  const entries = [
    `import { total } from "./cart.ts"`,
    "total(prices)",
    "tt",
    "save tests/cart.irt",
  ];
  const session = await project.session(entries, [], { env });
  assert.match(session.stdout, /^>> total\(prices\)\n.*=> 12$/m, session.output);
  assertHas(project.read(join("tests", "cart.irt")), `"../cart.ts"`, "_eql(12)");
  assertPassed(await project.run(["tests", "--restrict"], { env }), 1);
  project.write("cart.ts", project.read("cart.ts").replace("a + b", "a * b"));
  const { code, output } = await project.run(["tests"], { env });
  assertHas(output, "DIFFS!", "22.5");
  assert.equal(code, 1);
}

const SETPRIV = "/usr/bin/setpriv";

/** Whether these tests may become another user. */
export const CAN_BE_STRANGER = Deno.build.os === "linux" && Deno.uid() === 0 && existsSync(SETPRIV);

/** Opens the folders above a path to every user. */
function openWayTo(path: string) {
  for (let folder = path; folder.includes("irt_test_"); folder = dirname(folder)) {
    Deno.chmodSync(folder, Deno.statSync(folder).mode! | 0o777);
  }
}

/** Records and replays a test as a container's user: no passwd entry, and no home or another's. */
export async function workWithoutHome(command: string[]) {
  openWayTo(dirname(command[0]));
  using project = new Project({ "n.ts": "export const n: number = 5" });
  openWayTo(project.dir);
  const stranger = [SETPRIV, "--reuid=54321", "--regid=54321", "--clear-groups", "env", "-i"];
  const irt = (script: string, ...variables: string[]) =>
    succeed([
      ...[...stranger, `PATH=${Deno.env.get("PATH")}`, `TMPDIR=${project.dir}`, ...variables],
      ...["sh", "-c", script, "sh", ...command],
    ], { cwd: project.dir });
  const entries = `printf '%s\\n' 'import { n } from "./n.ts"' n tt 'save t.irt' 'ri [].at'`;
  assertHas(await irt(`${entries} | "$@"`), "=> 5", "Saved", "Array.prototype.at");
  for (const home of ["/", "/nonexistent"]) {
    assert.equal(await irt(`"$@" t.irt | tail -n 1`, `HOME=${home}`), "The TEST is OK!\n");
  }
}

/** Starts irt in a folder that no longer exists. */
export async function refuseDeletedFolder(command: string[], env: Record<string, string> = {}) {
  using project = new Project({}, [
    "/bin/sh",
    "-c",
    '/bin/rmdir "$PWD"; exec "$@"',
    "sh",
    ...command,
  ]);
  const { code, stderr } = await project.run([], { env });
  assertHas(stderr, "irt: The working folder has been deleted");
  assert.equal(code, 1);
}
