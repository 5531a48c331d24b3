import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

const KEY = "sk_test_4eC39Hq/Lyj+WDarjt", OTHER = "sk_test_9zZ00aBcDeFgHiJkLm";
const CLIENT = `export const key = process.env.API_KEY;
export const call = () => ({
  url: new URL("https://example.com/?k=" + encodeURIComponent(key)),
  basic: "Basic " + btoa("me:" + key),
  [key]: Buffer.from(key),
  mode: process.env.MODE,
});`;

Deno.test("a secret is saved as its variable, and stays out of every report", async () => {
  using project = new Project({ "client.ts": CLIENT, ".env.test": `API_KEY=${KEY}\nMODE=test` });
  await project.session([
    'import { call, key } from "./client.ts"',
    ...["call()", "key"].flatMap((entry) => [entry, "tt"]),
    "throw Object.assign(new Error(`bad ${key}`), { key })",
    "te",
    "save t.irt",
  ], ["-e", "test"]);
  const saved = project.read("t.irt");
  assertHas(saved, "k=<secret:API_KEY:url>", "<secret:base64(me:{API_KEY})>", "mode: test");
  assertHas(saved, '_eql("<secret:API_KEY>")', '"Error: bad <secret:API_KEY>"');
  assert.doesNotMatch(saved, /4eC39/);
  const run = (env = {}, ...args) => project.run(["-e", "test", "t.irt", ...args], { env });
  for (const env of [{}, { API_KEY: OTHER }, { API_KEY: "x" }]) assertPassed(await run(env), 3);

  for (const wrong of ['"<secret:API_KEY>"', 'process.env.API_KEY + "!"']) {
    project.write("client.ts", CLIENT.replace("process.env.API_KEY", wrong));
    const { output } = await run();
    assertHas(output, "0 OK, 3 DIFFs");
    assert.doesNotMatch(output + (await run({}, "--reporter", "json")).output, /4eC39/);
  }
  await run({}, "-u");
  assertHas(project.read("t.irt"), '_eql("<secret:API_KEY>!")');
  assertPassed(await run(), 3);
  project.write(".env.test", "");
  assertHas((await run()).output, "refers to the variable API_KEY, which is not set");
});

Deno.test("credentials in headers and a copy of the environment are not saved", async () => {
  using project = new Project();
  const headers = (token: string) =>
    `({ Authorization: "Bearer ${token}", raw: ["Cookie", "a=${token}; b=2"], cookie: "oat" })`;
  const { output } = await project.session([
    headers("abc123"),
    "tt",
    'new Headers({ "set-cookie": "sid=abc123; Path=/; HttpOnly" })',
    "tt",
    '({ options: { env: { ...process.env, DEBUG: "1" } } })',
    "tt",
    "save t.irt",
  ], ["--noecho"]);
  assertHas(output, "Note: The credentials", "Note: The variables");
  const saved = project.read("t.irt");
  assertHas(saved, "_match(/^Bearer .+$/)", "_match(/^a=[^;]+; b=[^;]+$/)", 'cookie: "oat"');
  assertHas(
    saved,
    "^sid=[^;]+; Path=/; HttpOnly$",
    '_eql({ options: { env: _partial({ DEBUG: "1" }) } });',
  );
  assertPassed(await project.run(["t.irt"], { env: { MORE: "1" } }), 3);

  project.write(
    "u.irt",
    `${headers('" + "xyz" + "789" + "')};\n_eql({ Authorization: "Bearer a" });`,
  );
  const failed = await project.run(["u.irt"]);
  assertHas(failed.output, "DIFFS!");
  assert.doesNotMatch(failed.output, /xyz789/);
});

Deno.test("a variable that is allowed by name is a secret too", async () => {
  using project = new Project();
  const { output } = await project.session(
    ['Deno.env.get("API_KEY")', "tt"],
    ["--allow-env=API_KEY"],
    { env: { API_KEY: KEY } },
  );
  assertHas(output, '_eql("<secret:API_KEY>")');
});

Deno.test("a secret in a description is not reported", async () => {
  using project = new Project({ "t.irt": 'desc("uses " + process.env.API_KEY);\n1;\n_eql(1);' });
  const { output } = await project.run(["t.irt"], { env: { API_KEY: "sk_4f9A8b7C6d5E" } });
  assertHas(output, "OK! uses <secret:API_KEY>");
});

Deno.test("a text that only looks like a reference passes, as it did before references", async () => {
  const text = '"<secret:none>"';
  const source =
    `[${text}];\n_eql([${text}]);\nthrow new Error(${text});\n_throws("Error: " + ${text});`;
  using project = new Project({ "t.irt": source });
  assertPassed(await project.run(["t.irt"]), 2);
});

Deno.test("a secret that code prints stays out of the reports", async () => {
  using project = new Project({
    ".env": `API_KEY=${OTHER}`,
    "api/.env.test": `API_KEY=${KEY}`,
    "api/tests/t.irt": `// irt: --env test
      import { writeSync } from "node:fs";
      console.log("key", process.env.API_KEY);
      console.error({ authorization: "Bearer " + "abc" + "123" });
      writeSync(1, encodeURIComponent(process.env.API_KEY));`.replace(/^ +/gm, ""),
  });
  const reports = ["--report", "junit=r.xml", "--report", "pretty=r.txt"];
  const { stdout } = await project.run(["api/tests/t.irt", "--reporter", "json", ...reports]);
  for (const text of [stdout, project.read("r.xml"), project.read("r.txt")]) {
    assertHas(text, "secret:API_KEY");
    assert.doesNotMatch(text, /4eC39|abc123/);
  }
});

Deno.test("a diff at the prompt hides a secret, and save names one that was typed", async () => {
  using project = new Project();
  const { output } = await project.session(
    ['vdiff [process.env.API_KEY], ["a"]', `"${KEY}".length`, "tt", "save t.irt"],
    [],
    { env: { API_KEY: KEY } },
  );
  assertHas(output, '- "<secret:API_KEY>"', "t.irt:3 holds the secret API_KEY.");
});

Deno.test("a key of many lines, a long one and one that starts with a slash are hidden", async () => {
  const lines = Array.from({ length: 9 }, (_, n) => `MIIEvQIBADANBgkqhkiG9w0B${n}`);
  const env = {
    PRIVATE_KEY: ["-----BEGIN KEY-----", ...lines, "-----END KEY-----"].join("\\n"),
    AWS_SECRET: "/K7MDENGbPxRfiCYMIIE/wJalrXUtnFEMI",
  };
  using project = new Project({
    "t.irt": String.raw`const { PRIVATE_KEY: raw, AWS_SECRET: aws } = process.env;
const key = raw.replaceAll("\\n", "\n");
[key, aws]; _eql();
throw Object.assign(new Error("no"), { raw, key });`,
  });
  assert.doesNotMatch((await project.run(["t.irt", "-u"], { env })).output, /MIIE/);
  assertHas(project.read("t.irt"), "<secret:PRIVATE_KEY.2>", "<secret:AWS_SECRET>");
  assertHas((await project.run(["t.irt"], { env })).output, "1 OK, 0 DIFFs");
});
