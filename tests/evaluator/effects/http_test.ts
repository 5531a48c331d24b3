import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";

const [API_KEY, TOKEN, COOKIE] = ["sk+live/4f9A8b7C6d5E", "tok_Z9y8X7w6V5u4", "c00kie-a1b2c3d4"];

/** An API in this process. `seen` has each request that reached it. */
function startApi() {
  const seen = [];
  const waiting = [];
  let count = 0;
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      const { pathname, search } = new URL(request.url), body = await request.text();
      seen.push(pathname);
      const routes = {
        "/count": () => Response.json({ count: ++count }),
        "/echo": () => Response.json({ search, body }),
        "/login": () =>
          Response.json({ access_token: TOKEN, note: `use ${TOKEN}` }, {
            headers: { "set-cookie": `sid=${COOKIE}; Path=/` },
          }),
        "/tokens": () => Response.json({ access_token: TOKEN, refresh_token: COOKIE }),
        "/me": () =>
          Response.json({ known: request.headers.get("authorization") === `Bearer ${TOKEN}` }),
        "/zip": () =>
          new Response(gzipSync("unzipped"), { headers: { "content-encoding": "gzip" } }),
        "/bytes": () => new Response(Uint8Array.of(0, 255)),
        "/events": () => new Response("data: 1\n\n"),
        "/empty": () => new Response(null, { status: 204 }),
        "/moved": () => Response.redirect(new URL("/empty", request.url)),
        "/slow": () => new Promise((resolve) => waiting.push(resolve)),
      };
      return routes[pathname]();
    },
  );
  const url = `http://127.0.0.1:${server.addr.port}`;
  const stop = () => (waiting.forEach((answer) => answer(new Response())), server.shutdown());
  return { url, seen, stop, [Symbol.asyncDispose]: stop };
}

const CLIENT = `import { request } from "node:http";
const savedFetch = fetch;
export const get = async (url, init) => (await savedFetch(url, init)).json();
export const viaNode = (url, body) => new Promise((resolve, reject) => {
  request(url, { method: body ? "POST" : "GET" }, async (response) => {
    const text = (await response.toArray()).join("");
    resolve([response.statusCode, response.headers["content-length"], text]);
  }).on("error", reject).end(body);
});`;

Deno.test("requests go out once, are saved without secrets, and replay with no network", async () => {
  await using api = startApi();
  using project = new Project({ "client.ts": CLIENT });
  const { output } = await project.session(
    [
      'import { get, viaNode } from "./client.ts"',
      `const api = "${api.url}"`,
      "record_http()",
      ...["await get(api + '/count')", "undo"],
      ...["[await get(api + '/count'), await viaNode(api + '/count')]", "tt"],
      "const query = new URLSearchParams({ k: process.env.API_KEY ?? 'none', page: '1' })",
      ...["(await get(api + '/echo?' + query)).search.endsWith('page=1')", "tt"],
      "const login = await get(api + '/login', { method: 'POST', body: JSON.stringify({ password: 'hunter' + 2 }) })",
      "tt",
      "await get(api + '/me', { headers: { authorization: 'Bearer ' + login.access_token } })",
      "_eql({ known: true })",
      ...["await viaNode(api + '/zip')", '_eql([200, "8", "unzipped"])'],
      ...["await viaNode(api + '/echo', 'a=1')", "tt"],
      ...["await (await fetch(api + '/bytes')).bytes()", "_eql(Uint8Array.of(0, 255))"],
      "const moved = await fetch(api + '/moved')",
      ...["[moved.status, moved.redirected]", "_eql([204, true])"],
      "const form = new FormData(); form.set('a', 'b')",
      ...["(await fetch(api + '/echo', { method: 'POST', body: form })).statusText", '_eql("OK")'],
      "await fetch(api + '/slow', { signal: AbortSignal.timeout(100) }).catch(({ name }) => name)",
      '_eql("TimeoutError")',
      "save tests/api",
    ],
    [],
    { env: { API_KEY } },
  );
  assertHas(output, "api.http.yaml");
  assert.doesNotMatch(output, /No recording|Requires|DIFF/);
  assert.equal(api.seen.filter((path) => path === "/count").length, 3);
  const recordings = project.read("tests/api.http.yaml");
  assertHas(
    recordings,
    `request: GET ${api.url}/count`,
    "json:\n      count: 2",
    "<secret:API_KEY:",
  );
  for (const secret of ["4f9A8b7C6d5E", TOKEN, COOKIE, "hunter2"]) {
    assert.ok(!(recordings + project.read("tests/api.irt")).includes(secret), secret);
  }
  await api.stop();
  assertPassed(await project.run(["tests", "--deny-net"]), 10);
});

Deno.test("an unmatched request fails the file even if caught, and --record-http replaces", async () => {
  await using api = startApi();
  const test = (body, query = "a=1&b=2") =>
    `record_http();
await fetch("${api.url}/echo?${query}", { method: "POST", body: '${body}' }).catch(() => {});
1;
_eql(1);
`;
  using project = new Project({ "t.irt": test('{"id":12345678901234567890,"qty":2}') });
  const run = async (
    source,
    ...flags
  ) => (project.write("t.irt", source), await project.run(["t.irt", ...flags]));
  assertHas(
    (await project.run(["t.irt"])).output,
    "t.http.yaml holds no recordings",
    "--record-http",
  );
  assert.deepEqual(api.seen, []);
  assertHas((await project.run(["t.irt", "--record-http"])).output, "Recorded 1 request");
  assertPassed(await run(test('{ "qty": 2, "id": 12345678901234567890 }', "b=2&a=1")), 1);
  const changed = test('{"id":12345678901234567891,"qty":2}');
  const { code, output } = await run(changed);
  assertHas(output, "No recording matches POST", "Nearest:", "890", "Sent:", "891");
  assert.equal(code, 1);
  assertHas(
    (await run(`${test('{"id":12345678901234567890,"qty":2}')}`.repeat(2))).output,
    "request 2 of its kind",
  );
  const before = project.read("t.http.yaml");
  assertHas((await run(`${changed}null.x;`, "--record-http")).output, "not replaced");
  assert.equal(project.read("t.http.yaml"), before);
  assertPassed(await run(changed, "--record-http"), 1);
  assert.doesNotMatch(project.read("t.http.yaml"), /id":12345678901234567890/);
  project.write("t.http.yaml", "- request: nonsense");
  assertHas((await run(changed)).output, "Cannot read t.http.yaml: entry 1");
});

Deno.test("a file's own server is not recorded, failures are, and recording ends with the file", async () => {
  await using api = startApi();
  const closed = startApi();
  await closed.stop();
  using project = new Project({
    "client.ts": CLIENT,
    "a.irt": `import { viaNode } from "./client.ts";
record_http();
await using own = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("own"));
(await viaNode("http://127.0.0.1:" + own.addr.port))[2];
_eql("own");
await viaNode("${closed.url}").catch(({ code }) => code);
_eql("ECONNREFUSED");`,
    "b.irt": `import { get, viaNode } from "./client.ts";
await get("${api.url}/echo"), (await viaNode("${api.url}/empty"))[0];
_eql(204);`,
  });
  assertPassed(await project.run([".", "--record-http"]), 3);
  assert.equal(project.read("a.http.yaml").match(/request:/g).length, 1);
  for (const flag of ["--isolate=modules", "--no-isolate"]) {
    assertPassed(await project.run([".", "-j1", flag]), 3);
  }
});

Deno.test("recordings and stubs follow undo, replay and a save to another folder", async () => {
  await using api = startApi();
  using project = new Project({ "client.ts": CLIENT, "log.ts": "export const log = () => 1;" });
  const count = `await get("${api.url}/count")`;
  const { output } = await project.session(
    [
      'import { get } from "./client.ts"',
      'stub("./log.ts", "log"); spy("./client.ts", "viaNode"); stub_module("./log.ts", {})',
      ...["record_http()", count, "undo", count, "_eql({ count: 2 })"],
      "const body = JSON.stringify({ k: process.env.API_KEY, n: 1 })",
      `JSON.parse((await get("${api.url}/echo", { method: "POST", body })).body).n`,
      ...["_eql(1)", "replay", "replay", "save tests/t.irt"],
    ],
    [],
    { env: { API_KEY } },
  );
  assert.doesNotMatch(output, /DIFF|Error/);
  assertHas(output, "It replays.");
  assert.deepEqual(api.seen, ["/count", "/count", "/echo"]);
});

Deno.test("recovered steps that have not run give no value to test, and no recording", async () => {
  await using api = startApi();
  using project = new Project();
  await project.session(["record_http()", `(await fetch("${api.url}/count")).status`, "tt"]);
  await using terminal = await project.terminal(["--recover"]);
  await terminal.waitFor("Run these steps again? [y/N]");
  terminal.type("n");
  await enter(terminal, 4, "tt");
  await terminal.waitFor("The recovered steps have not run");
  await enter(terminal, 5, "save t.irt");
  await terminal.waitFor("since a request is not recorded");
});

Deno.test("a secret beside an uploaded file is not recorded", async () => {
  await using api = startApi();
  using project = new Project();
  const entries = [
    "record_http()",
    "const body = new FormData(); body.set('up', new Blob([Uint8Array.of(0, 255)]))",
    "body.set('k', process.env.API_KEY); body.set('next', '/#access_token=' + 'ab12'.repeat(3))",
    ...[`(await fetch("${api.url}/echo", { method: "POST", body })).status`, "tt", "save t.irt"],
  ];
  await project.session(entries, [], { env: { API_KEY } });
  const [, stored] = /base64: (.*)/.exec(project.read("t.http.yaml"));
  assertHas(atob(stored), "<secret:API_KEY>", "#access_token=redacted-any");
  assertPassed(await project.run(["t.irt", "--deny-net"], { env: { API_KEY } }), 1);
});

Deno.test("a token from a response has to come back, and the code's own password may change", async () => {
  await using api = startApi();
  const file = (token, password) =>
    `record_http();
const got = await (await fetch("${api.url}/tokens")).json();
const body = new URLSearchParams({ refresh_token: ${token}, password: "${password}" });
(await fetch("${api.url}/empty", { method: "POST", body })).status;
_eql(204);`;
  using project = new Project({ "t.irt": file("got.refresh_token", "two words 1") });
  assertPassed(await project.run(["t.irt", "--record-http"]), 1);
  assertHas(project.read("t.http.yaml"), "refresh_token=redacted-2&password=redacted-any");
  project.write("t.irt", file("got.refresh_token", "another"));
  assertPassed(await project.run(["t.irt"]), 1);
  for (const wrong of ["got.access_token", "undefined"]) {
    project.write("t.irt", file(wrong, "two words 1"));
    const { code, output } = await project.run(["t.irt"]);
    assert.equal(code, 1);
    assertHas(output, "Nearest: ", "refresh_token=redacted-2");
  }
});

Deno.test("blank lines replay, and a dropped request or another redirect mode is noticed", async () => {
  await using api = startApi();
  const events = `await (await fetch("${api.url}/events")).text();\n_eql("data: 1\\n\\n");\n`;
  const moved = (init) => `(await fetch("${api.url}/moved", ${init})).status;\n_eql(204);\n`;
  using project = new Project();
  const run = (source, ...flags) => {
    project.write("t.irt", `record_http();\n${source}`);
    return project.run(["t.irt", ...flags]);
  };
  await run(events + moved("{}") + events, "--record-http");
  assertPassed(await run(events + moved("{}") + events, "--strict"), 3);
  assertHas((await run(moved('{ redirect: "manual" }'))).output, "not recorded with redirect");
  const unused = `A recorded request was not made: GET ${api.url}/events`;
  const { code, output } = await run(events + moved("{}"));
  assertHas(output, unused);
  assert.equal(code, 0);
  const strict = await run("1;\n_eql(1);\n", "--strict");
  assertHas(strict.output, `${unused}, and 2 more`);
  assert.equal(strict.code, 1);
});

Deno.test("recordings that a helper turns on are checked for use, and go along with save_as", async () => {
  await using api = startApi();
  using project = new Project({
    "irt_helper.ts": "export const offline = () => record_http();",
    "t.irt": `offline();\n(await fetch("${api.url}/count")).status;\n_eql(200);\n`,
  });
  await project.run(["t.irt", "--record-http"]);
  assertPassed(await project.run(["t.irt", "--strict"]), 1);
  project.write("t.irt", "offline();\n200;\n_eql(200);\n");
  const { code, output } = await project.run(["t.irt", "--strict"]);
  assertHas(output, `A recorded request was not made: GET ${api.url}/count`);
  assert.equal(code, 1);
  await project.session(["save_as copy.irt"], ["t.irt", "-i"]);
  assert.equal(project.read("copy.http.yaml"), project.read("t.http.yaml"));
});
