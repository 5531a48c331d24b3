import assert from "node:assert/strict";
import { assertHas, assertPassed } from "../support/irt.ts";
import { projectWithPackages } from "./support.ts";

const KEY = "sk_test_4eC39HqLyjWDarjt";
const APP = `import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";

const status = 201, body = { ok: true };
export const app = express()
  .get("/", (_, res) => res.status(status).json(body))
  .get("/old", (_, res) => res.redirect("/new"))
  .get("/pay", (req, res) => res.status(402).json({ ...body, status, key: req.get("authorization") }));
export const hono = new Hono().get("/", (c) => c.json(body, status));
export const fastify = Fastify().get("/", (_, reply) => reply.code(status).send(body));
const server = app.listen(0, "127.0.0.1");
await new Promise((resolve) => server.once("listening", resolve));
export const url = "http://127.0.0.1:" + server.address().port;`;

const CLIENTS = [
  'request(app).get("/")',
  "axios.get(url)",
  "got(url)",
  "fetch(url)",
  'hono.request("/")',
  'fastify.inject("/")',
];

Deno.test("a response has one short form through every client, and fails for a change", async () => {
  using project = projectWithPackages({ "app.ts": APP, ".env.test": `API_KEY=${KEY}` });
  const { output, results } = await project.session([
    'import request from "supertest"; import axios from "axios"; import got from "got"',
    'import { app, fastify, hono, url } from "./app.ts"',
    ...CLIENTS.flatMap((call) => [`await ${call}`, "tt"]),
    "await axios.get(url + '/pay', { headers: { Authorization: `Bearer ${process.env.API_KEY}` } })",
    "te",
    'await request(app).get("/old")',
    "tt",
    "save t.irt",
  ], ["-e", "test"]);
  const shown = 'HttpResponse { status: 201, type: "application/json", body: { ok: true } }';
  assert.deepEqual(results.slice(0, 6).map((r) => r.replace(/\s+/g, " ")), Array(6).fill(shown));
  const saved = project.read("t.irt");
  assertHas(
    saved.replace(/\s+/g, " "),
    ...CLIENTS.map(() => "(` !HttpResponse status: 201 type: application/json body: ok: true `)"),
    "class: AxiosError code: ERR_BAD_REQUEST response: !HttpResponse status: 402",
    "key: Bearer <secret:API_KEY> status: 402 `)",
    "status: 302 type: text/plain location: /new",
  );
  assert.ok(!(saved + output).includes(KEY));
  assertPassed(await project.run(["-e", "test", "t.irt"]), 8);
  for (const [from, to] of [["= 201", "= 200"], ["ok: true", "ok: false"]]) {
    project.write("app.ts", APP.replace(from, to));
    const { output } = await project.run(["-e", "test", "t.irt"]);
    assertHas(output, "1 OK, 7 DIFFs");
    assert.ok(!output.includes(KEY), output);
  }
});
