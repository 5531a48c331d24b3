import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../../support/irt.ts";

const SLEEPER = {
  "node_modules/sleeper/package.json": '{ "type": "module", "exports": "./index.js" }',
  "node_modules/sleeper/index.js": `import { setTimeout as sleep } from "node:timers/promises";
const captured = setTimeout;
export { sleep };
export const later = (ms) => new Promise((resolve) => captured(resolve, ms));`,
  "package.json": '{ "dependencies": { "sleeper": "*" } }',
};

const HOUR = `const start = Date.now(), tick = performance.now();
const passed = () => [Date.now() - start, performance.now() - tick];`;

Deno.test("fake timers, the date and performance.now move together", async () => {
  const source = `import { later, sleep } from "sleeper";
freeze_time("2024-01-01T00:00:00Z");
fake_timers();
${HOUR}
const log = [];
setTimeout(() => log.push("b"), 20);
setTimeout(async () => { await null; log.push("a"); setTimeout(() => log.push("a2"), 5) }, 10);
setTimeout(() => log.push("c"), 20);
clearTimeout(setTimeout(() => log.push("cleared"), 5));
const refreshed = setTimeout(() => log.push("refreshed"), 25);
await null;
log;
await advance_time(20);
_eql(["a", "a2", "b", "c"]);
refreshed.refresh();
await advance_time("24ms");
log.length;
_eql(4);
await advance_time("1s 956ms");
[log.at(-1), passed()];
_eql(["refreshed", [2000, 2000]]);
desc("an await jumps, also for functions that a package took earlier");
for (let tries = 0; tries < 1800; tries++) await sleep(1000), await later(1000);
[new Date().toISOString(), passed()];
_eql(["2024-01-01T01:00:02.000Z", [3602000, 3602000]]);
let beats = 0;
const beat = setInterval(() => ++beats === 3 && clearInterval(beat), 60_000);
await advance_time("1h");
beats;
_eql(3);
const signal = AbortSignal.timeout(5000);
await new Promise((resolve) => signal.onabort = resolve);
signal.reason.name;
_eql("TimeoutError");
freeze_time("2030-01-01T00:00:00Z");
await sleep(1500);
new Date().toISOString();
_eql("2030-01-01T00:00:01.500Z");
await advance_time("soon");
_throws(/needs milliseconds, or a duration such as "10s"/);
`;
  const runs = [[], ["--restrict"]].map((flags) => runFile(source, SLEEPER, flags));
  for (const run of await Promise.all(runs)) assertPassed(run, 8);
});

Deno.test("the clock waits for real requests, and not for idle servers", async () => {
  const result = await runFile(
    `import http from "node:http";
import { readFile } from "node:fs/promises";
const deno = Deno.serve({ port: 0, hostname: "127.0.0.1", onListen() {} }, () => new Response("d"));
const node = http.createServer((_, response) => response.end("n"));
await new Promise((resolve) => node.listen(0, "127.0.0.1", resolve));
fake_timers();
${HOUR}
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const get = (port) => new Promise((resolve) =>
  http.get({ port, host: "127.0.0.1" }, (response) => response.on("data", (d) => resolve("" + d))));
const got = [], limit = setTimeout(() => got.push("too late"), 3e6);
for (let round = 0; round < 200; round++) {
  got.push(await (await fetch("http://127.0.0.1:" + deno.addr.port)).text());
  got.push(await get(node.address().port), (await readFile("t.irt", "utf8"))[0]);
  await sleep(10_000);
}
[new Set(got), passed()];
_eql([new Set(["d", "n", "i"]), [2e6, 2e6]]);
`,
    {},
    ["--timeout=60"],
  );
  assertPassed(result, 1);
});

Deno.test("an endless timer, a timer's error and a missing fake_timers are reported", async () => {
  const { output } = await runFile(`await advance_time(1);
fake_timers();
setTimeout(() => { throw new Error("from a timer") }, 5);
await advance_time(5);
await new Promise(() => {});
setInterval(() => {}, 250);
await new Promise(() => {});
`);
  assertHas(
    output,
    "Call fake_timers() first",
    "Error: from a timer",
    "can never settle",
    "100,000 fake timers have fired",
    "the interval of 250 ms set at t.irt:6",
  );
});

Deno.test("fake timers end with their file in every mode, and with undo", async () => {
  const real = `const before = Date.now();
await new Promise((resolve) => setTimeout(resolve, 5));
[Date.now() > before, globalThis.fired, String(performance.now).includes("elapsed")];
_eql([true, undefined, false]);
`;
  using project = new Project({
    "a.irt": "fake_timers();\nsetTimeout(() => globalThis.fired = 1, 1);\n1;\n_eql(1);",
    "b.irt": real,
  });
  for (const mode of ["--isolate=modules", "--no-isolate"]) {
    assertPassed(await project.run([".", "-j1", mode]), 2);
  }
  const { results, stdout } = await project.session([
    "fake_timers()",
    "undo",
    "await advance_time(1)",
    "fake_timers()",
    "const start = Date.now()",
    "await new Promise((resolve) => setTimeout(resolve, 36e5))",
    "Date.now() - start",
    "tt",
    "save c.irt",
  ]);
  assert.equal(results.at(-1), "3600000");
  assertHas(stdout, "Call fake_timers() first", "It replays.");
});

Deno.test("a wait on a frozen clock names it, and fake_timers", async () => {
  const debounce = `freeze_time(0);
const wait = (done) => Date.now() >= 30 ? done() : setTimeout(wait, 30, done);`;
  const { output } = await runFile(`${debounce}\nawait new Promise(wait);`, {}, ["--timeout=1"]);
  assertHas(output, "freeze_time has stopped", "call fake_timers() first");
  const { results } = await runSession([
    debounce,
    "fake_timers()",
    "await new Promise(wait), Date.now()",
  ]);
  assert.equal(results.at(-1), "30");
});
