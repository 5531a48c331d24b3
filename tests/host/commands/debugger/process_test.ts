import assert from "node:assert/strict";
import process from "node:process";
import { assertHas, Project } from "../../../support/irt.ts";
import { CART, debugRun, debugTest, MAIN } from "./fixtures.ts";

const isWindows = Deno.build.os === "windows";

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

const ENDINGS: [name: string, source: string, message: string, status: number][] = [
  ["exits", "Deno.exit(3);", "The program ended with status 3.", 3],
  [
    "throws",
    "interface A {}\n(null as any).x;",
    "at p.ts:2:15 [0]\nThe program ended with an uncaught error.",
    1,
  ],
  [
    "is killed",
    'Deno.kill(Deno.pid, "SIGKILL");',
    isWindows ? "The program exited" : "The program was killed (SIGKILL).",
    1,
  ],
  [
    "is left at the end of input",
    "debugger;\ndebugger;\nsetInterval(() => {});",
    "stopped before its end.",
    0,
  ],
];

for (const [name, source, message, status] of ENDINGS) {
  debugTest(`a program that ${name} leaves a message and no process`, async () => {
    const { stdout, stderr, code } = await debugRun({ "p.ts": source }, ["Deno.pid", "continue"]);
    assertHas(stdout, message);
    assert.deepEqual([code, stderr], [status, ""]);
    assert.equal(isRunning(Number(/ {3}=> (\d+)/.exec(stdout)![1])), false);
  });
}

debugTest(
  "the inspector is on loopback, and neither its listing nor irt gives its URL away",
  async () => {
    const source = `import { url } from "node:inspector";
const { hostname, port, pathname } = new URL(url()!);
let listed = "";
for (const page of ["json", "json/list", "json/version"]) {
  listed += await (await fetch(\`http://127.0.0.1:\${port}/\${page}\`)).text();
}
console.log(hostname, "tells:", listed.includes(pathname.slice(-36)));`;
    const { output } = await debugRun({ "p.ts": source }, ["continue"]);
    assertHas(output, "127.0.0.1 tells: false");
    assert.doesNotMatch(output, /ws:/);
  },
);

debugTest("--restrict holds for the program and for what is typed", async () => {
  const source =
    'console.log("sys:", Deno.permissions.querySync({ name: "sys" }).state);\nDeno.writeTextFileSync("out", "");';
  const { stdout, code } = await debugRun({ "p.ts": source }, ["Deno.hostname()", "continue"], {
    args: ["--restrict"],
  });
  assertHas(stdout, "--allow-sys", "sys: prompt", "--allow-write");
  assert.equal(code, 1);
}, { ignore: isWindows });

Deno.test("irt says when it cannot debug", async () => {
  using project = new Project({ "p.ts": "1;" });
  const [missing, denied, selfStarted] = await Promise.all([
    project.run(["--debug", "none.ts"]),
    project.run(["--debug", "p.ts", "--deny-sys"]),
    project.run(["--debug", "p.ts"], { env: { IRT_EVALUATOR: "self" } }),
  ]);
  assertHas(missing.stderr, "There is no file none.ts to debug");
  assertHas(denied.stderr, "--debug cannot be used with --deny-sys");
  assertHas(selfStarted.stderr, "cannot be debugged");
  assert.deepEqual([missing.code, denied.code, selfStarted.code], [2, 2, 1]);
});

debugTest("in a terminal, Tab completes in the frame and Enter repeats a step", async () => {
  using project = new Project({ "main.ts": MAIN, "cart.ts": CART });
  await using terminal = await project.terminal(["--debug", "main.ts"], { rows: 60 });
  const enter = async (text: string, expected: string) => {
    await terminal.waitFor(/debug >>$/);
    terminal.type(text);
    await terminal.waitFor(expected);
  };
  await enter("break check\t", "break checkout");
  terminal.press("enter");
  await terminal.waitFor("at cart.ts:25");
  await enter("c\r", "Stopped at checkout (cart.ts:25)");
  await enter("n\r", "Stopped at checkout (cart.ts:26)");
  await enter("\r", "Stopped at checkout (cart.ts:27)");
  await enter("amo\t", "debug >> amount");
  terminal.type(".toFi\t");
  await terminal.waitFor("amount.toFixed");
  terminal.type("(1)\r");
  await terminal.waitFor('=> "10.0"');
  await enter("c\r", "ended with status 0");
});

debugTest(
  "Ctrl-C stops a busy program, a typed loop, and a waiting program when it next runs",
  async () => {
    const source = `let isBusy = true;
console.log("spinning");
while (isBusy) {
  isBusy &&= true;
}
const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
  return new Response("served");
});
console.log("port", server.addr.port);`;
    using project = new Project({ "p.ts": source });
    await using terminal = await project.terminal(["--debug", "p.ts"], { rows: 60, cols: 120 });
    const enter = async (text: string, expected: string | RegExp) => {
      await terminal.waitFor(/debug >>$/);
      terminal.type(`${text}\r`);
      return await terminal.waitFor(expected);
    };
    await enter("c", /^spinning$/m);
    terminal.press("ctrl-c");
    await terminal.waitFor(/Interrupted\nStopped at p\.ts:[34]/);
    await enter('isBusy = false; for (console.log("typed");;);', /^typed$/m);
    terminal.press("ctrl-c");
    await terminal.waitFor("the loop was stopped");
    const [, port] = /^port (\d+)/m.exec(await enter("c", /^port \d+/m))!;
    terminal.press("ctrl-c");
    await terminal.waitFor("The program is waiting");
    const response = fetch(`http://127.0.0.1:${port}/`).then((reply) => reply.text());
    await terminal.waitFor("Stopped at (anonymous) (p.ts:7)");
    await terminal.waitFor(/debug >>$/);
    terminal.type("c\r");
    assert.equal(await response, "served");
  },
  { ignore: isWindows },
);
