// The trial of code that has timers, servers and a database.
import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../../support/irt.ts";

/** A pause at the prompt, which the log knows nothing of. */
const pause = (ms) => `p await new Promise((done) => setTimeout(done, ${ms}))`;

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

Deno.test("a timer that fired at the prompt is named, and wait records the pause", async () => {
  using project = new Project();
  const { output } = await project.session([
    "let n = 0; setTimeout(() => n++, 900)",
    pause(950),
    "n",
    "tt",
    "save t.irt",
    "loosen",
    "wait",
  ]);
  assertHas(
    output,
    "the 900 ms timer that t.irt:4 starts has not fired yet",
    "There is nothing to loosen",
    "It replays.",
  );
  assertHas(project.read("t.irt"), "setTimeout(resolve, 900));\nn;\n_eql(1);");
});

Deno.test("an unhandled rejection is named, and an unknown cause gets no remedy", async () => {
  using project = new Project({ "n.txt": "1" });
  const rejected = await project.session([
    `void Promise.reject(new Error("late"))`,
    "1",
    "tt",
    "save t.irt",
  ]);
  assertHas(rejected.output, "a promise is rejected and nothing handles it");
  const { output } = await project.session([
    `({ n: Deno.readTextFileSync("n.txt"), id: crypto.randomUUID() })`,
    "tt",
    "sh echo 2 > n.txt",
    "save u.irt",
    "loosen",
  ]);
  assertHas(output, "irt does not know why", "There is nothing to loosen");
  assert.doesNotMatch(output + rejected.output, /accept|a step is missing/);
});

Deno.test("a wait that reads the clock does not hold up the search for a cause", async () => {
  using project = new Project({
    "m.ts": `export function debounced(ms, start = Date.now()) {
      return new Promise(function check(done) {
        if (Date.now() - start >= ms) done("done"); else setTimeout(() => check(done), ms);
      });
    }`,
  });
  const { output } = await project.session(
    [
      `import { debounced } from "./m.ts"`,
      "await debounced(20)",
      "tt",
      "crypto.randomUUID()",
      "tt",
      "save t.irt",
    ],
  );
  assertHas(output, "its value changes by chance.");
});

Deno.test("a trial runs the file's own servers, and reaches no other", async () => {
  let requests = 0;
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using outside = Deno.serve(options, () => new Response(`${++requests}`));
  const fixed = freePort();
  using project = new Project();
  const { output } = await project.session([
    `import http from "node:http"`,
    `const get = async (port) => await (await fetch("http://localhost:" + port)).text()`,
    `const a = Deno.serve({ port: 0, onListen() {} }, () => new Response("a"))`,
    `const b = await new Promise((done) => { const s = http.createServer((_, out) => out.end("b")).listen(${fixed}, () => done(s)) })`,
    `const viaNode = await new Promise((done) => http.get("http://localhost:${fixed}", (got) => got.on("data", done)))`,
    `[await get(a.addr.port), await get(${fixed}), String(viaNode)]`,
    "tt",
    "save t.irt",
    "verify",
    "y",
    `await (await fetch("http://127.0.0.1:${outside.addr.port}")).text()`,
    "tt",
    "save",
  ]);
  assertHas(
    output,
    "t.irt\nIt replays.",
    "The session let go of a port",
    "It replays.",
    `the steps need net access to "127.0.0.1:${outside.addr.port}"`,
  );
  assert.equal(requests, 1);
});

Deno.test("code that retries a refused connection ends the trial early", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(),
  );
  const { port } = server.addr;
  using project = new Project({
    ".irtrc.ts": `try { Deno.writeTextFileSync("probe", "") } catch {}
    while (!await fetch("http://127.0.0.1:${port}").catch(() => {})) {
      await new Promise((done) => setTimeout(done, 50));
    }
    export default {};`,
  });
  const { output } = await project.session(["1 + 1", "tt", "save t.irt"]);
  assertHas(output, `irt could not check it: the steps need net access to "127.0.0.1:${port}"`);
});

Deno.test("verify waits for no lock that the session's sandbox holds", async () => {
  using project = new Project({
    ".irtrc.ts": `export default { async sandbox() {
      const file = Deno.openSync("db.lock", { write: true, create: true });
      await file.lock(true);
      return () => file.close();
    } };`,
  });
  const { output } = await project.session(["1 + 1", "tt", "save t.irt", "verify", "y"], [
    "--sandbox",
  ]);
  assertHas(output, "let go of its sandbox", "It replays.");
});

Deno.test(
  "a zone that only a module reads is tried",
  { ignore: Deno.build.os === "windows" },
  async () => {
    using project = new Project({ "m.ts": "export const day = (ms) => new Date(ms).getDate();" });
    const entries = [`import { day } from "./m.ts"`, "day(1700000000000)", "tt", "save t.irt"];
    const { output } = await project.session(entries, [], { env: { TZ: "UTC" } });
    assertHas(output, "will not replay in another zone");
  },
);

const sqlite = (file) => [
  `import { DatabaseSync } from "node:sqlite"`,
  `const db = new DatabaseSync("${file}")`,
  `db.exec("create table if not exists t (n, day default current_date); insert into t (n) values (1)")`,
  `db.prepare("select * from t").all()`,
  "tt",
];

Deno.test("SQLite's clock moves with the trial's", async () => {
  using project = new Project();
  const { output } = await project.session([
    ...sqlite(":memory:"),
    `Math.abs(db.prepare("select unixepoch() as s").get().s - Date.now() / 1000) < 5`,
    "tt",
    `db.prepare("select typeof(unixepoch('2020-01-01')) as a, strftime('%Y', 0, 'unixepoch') as b").get()`,
    "tt",
    "save t.irt",
    "loosen",
  ]);
  assertHas(output, "_[0].day changes since it reads the clock", "It replays.");
  assert.equal(output.match(/will not replay|freeze/g).length, 1, output);
  assertPassed(await project.run(["t.irt"]), 3);
});

Deno.test("a file that cannot be tried has its dates named, and verify writes no future one", async () => {
  using project = new Project();
  const { output, results } = await project.session([
    ...sqlite("db.sqlite"),
    "save t.irt",
    "verify",
    "y",
    "loosen",
    `db.prepare("select count(*) as n from t where day > date('now')").get().n`,
  ]);
  assertHas(
    output,
    "could not check",
    "looks like today's date",
    "does not know why",
    "nothing to loosen",
  );
  assert.equal(project.read("t.irt").match(/day: /g).length, 1);
  assert.equal(results.at(-1), "0");
});

Deno.test("verify does not vouch for today's date, and is not offered for it", async () => {
  using project = new Project();
  const { output } = await project.session([
    'Deno.writeTextFileSync("day", new Date().toISOString().slice(0, 10))',
    ...['Deno.readTextFileSync("day")', "tt", "save t.irt", "verify", "y"],
  ]);
  assert.equal(output.match(/looks like today's date/g).length, 2, output);
  assert.doesNotMatch(output, /It replays|loosen/);
});
