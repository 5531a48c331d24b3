// Real packages, each used as its own manual begins: at the prompt, and in a batch run.
import assert from "node:assert/strict";
import { assertPassed } from "../support/irt.ts";
import { dependencies, NODE_MODULES, projectWithPackages } from "./support.ts";

const SERVE = `import { createServer } from "node:http"
const serve = async (handler) => {
  const server = createServer(handler)
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening))
  irt_at_exit(() => void server.close().closeAllConnections())
  return { server, url: \`http://127.0.0.1:\${server.address().port}\` }
}`;

const USES = {
  "HTTP": `${SERVE}
import express from "express"
import axios from "axios"
(await axios.get((await serve(express().get("/", (_, reply) => reply.json({ n: 1 })))).url, { proxy: false })).data
_eql({ n: 1 })
import Koa from "koa"
import { request } from "undici"
await (await request((await serve(new Koa().use((context) => { context.body = "koa" }).callback())).url)).body.text()
_eql("koa")
import Fastify from "fastify"
(await Fastify().get("/", async () => ({ n: 2 })).inject("/")).json()
_eql({ n: 2 })
import WebSocket, { WebSocketServer } from "ws"
const { server, url } = await serve(() => {})
new WebSocketServer({ server }).on("connection", (socket) => { socket.send("hi"); socket.close() })
String(await new Promise((got) => new WebSocket(url).on("message", got)))
_eql("hi")`,
  "database": `import mongoose, { Schema } from "mongoose"
await new (mongoose.model("User", new Schema({ name: { type: String, required: true } })))().validate().catch((e) => e.errors.name.kind)
_eql("required")
import { Client } from "pg"
new Client().escapeLiteral("it's")
_eql("'it''s'")
import Redis from "ioredis"
new Redis({ lazyConnect: true, keyPrefix: "a:" }).options.keyPrefix
_eql("a:")
import knex from "knex"
knex({ client: "pg" })("users").where({ id: 1 }).toString()
_eql('select * from "users" where "id" = 1')`,
  "logging": `import { Writable } from "node:stream"
const lines = [], stream = new Writable({ write: (line, _, done) => { lines.push(String(line).trim()); done() } })
import winston from "winston"
winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }).info("a")
import pino from "pino"
pino({ base: null, timestamp: false }, stream).warn("b")
lines.map((line) => JSON.parse(line))
_eql([{ level: "info", message: "a" }, { level: 40, msg: "b" }])
import debug from "debug"
import { Chalk } from "chalk"
[debug("app").extend("db").namespace, new Chalk({ level: 1 }).red("c")]
_eql(["app:db", "\\x1b[31mc\\x1b[39m"])`,
  "validation": `import { z } from "zod"
import Ajv from "ajv"
import Joi from "joi"
import * as yup from "yup"
import { isEmail } from "class-validator"
[z.number().safeParse("1").success, new Ajv().validate({ type: "number" }, 1), Joi.number().validate("2").value, yup.number().cast("3"), isEmail("a")]
_eql([false, true, 2, 3, false])`,
  "UI": `import { createElement } from "react"
import { renderToStaticMarkup } from "react-dom/server"
import { h } from "preact"
import render from "preact-render-to-string"
import { computed, ref } from "vue"
import { Window } from "happy-dom"
const count = ref(1), double = computed(() => count.value * 2), { document } = new Window()
count.value++, document.body.innerHTML = "<p>dom</p>"
[renderToStaticMarkup(createElement("b")), render(h("i")), double.value, document.querySelector("p").textContent]
_eql(["<b></b>", "<i></i>", 4, "dom"])`,
  "utility and native": `import chunk from "lodash/chunk"
import { sum } from "lodash"
import dayjs from "dayjs"
import utc from "dayjs/plugin/utc"
import { DateTime } from "luxon"
import moment from "moment"
import Decimal from "decimal.js"
[chunk([1, 2], 1), sum([1, 2]), dayjs.extend(utc).utc(0).year(), DateTime.utc(2000).year, moment.utc(0).year(), new Decimal(0.1).plus(0.2).toString()]
_eql([[[1], [2]], 3, 1970, 2000, 1970, "0.3"])
import { firstValueFrom, map, of } from "rxjs"
import { of as fromSource } from "${NODE_MODULES}/rxjs/src/index"
import { v5 } from "uuid"
[await firstValueFrom(of(1).pipe(map((n) => n + 1))), await firstValueFrom(fromSource(3)), v5("www.example.com", v5.DNS)]
_eql([2, 3, "2ed6657d-e927-568b-95e1-2665a8aea6a2"])
import { xxh32 } from "@node-rs/xxhash"
xxh32("")
_eql(0x02cc5d05)`,
};

async function passesEverywhere(source: string, files: Record<string, string> = {}) {
  using project = projectWithPackages({ "t.irt": source, ...files });
  const tests = source.match(/^_eql\(/gm)!.length;
  assertPassed(await project.run(["t.irt", "--batch"]), tests);
  assertPassed(await project.run([], { input: `${source}\n` }), tests);
  assertPassed(await project.run(["t.irt", "-i"], { env: { IRT_EVALUATOR: "self" } }), tests);
}

for (const [kind, source] of Object.entries(USES)) {
  Deno.test(`${kind} packages load`, () => passesEverywhere(source));
}

Deno.test("at least 25 of the pinned packages are used", () => {
  const text = Object.values(USES).join();
  const used = Object.keys(dependencies).filter((name) =>
    new RegExp(`from "${name}["/]`).test(text)
  );
  assert.ok(used.length >= 25, used.join());
});

Deno.test("Nest injects by type, through a cycle, and into a class typed at the prompt", () =>
  passesEverywhere(
    `import { Injectable, Module } from "@nestjs/common"
import { NestFactory } from "@nestjs/core"
import { Orders, Prices, ShopModule } from "@/shop"
@Injectable() class Till { constructor(readonly orders: Orders) {} }
@Module({ imports: [ShopModule], providers: [Till] }) class App {}
const app = await NestFactory.createApplicationContext(App, { logger: false, abortOnError: false })
[app.get(Till).orders.total({ sku: "tea", qty: 2 }), app.get(Prices).orders === app.get(Orders)]
_eql([8, true])`,
    {
      "tsconfig.json": JSON.stringify({
        extends: "@tsconfig/node22",
        compilerOptions: {
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
          paths: { "@/*": ["./src/*"] },
        },
      }),
      "src/shop/index.ts":
        `export * from "./shop.module"; export * from "./orders"; export * from "./prices";`,
      "src/shop/shop.module.ts": `import { Module } from "@nestjs/common";
        import { Orders } from "./orders"; import { Prices } from "./prices";
        @Module({ providers: [Orders, Prices], exports: [Orders] }) export class ShopModule {}`,
      "src/shop/orders.ts": `import { forwardRef, Inject, Injectable } from "@nestjs/common";
        import { Line, Prices } from "./prices";
        @Injectable() export class Orders {
          constructor(@Inject(forwardRef(() => Prices)) private prices: Prices) {}
          total(line: Line) { return this.prices.of(line.sku) * line.qty }
        }`,
      "src/shop/prices.ts": `import { forwardRef, Inject, Injectable } from "@nestjs/common";
        import { Orders } from "./orders";
        export interface Line { sku: string; qty: number }
        @Injectable() export class Prices {
          constructor(@Inject(forwardRef(() => Orders)) public orders: Orders) {}
          of(sku: string) { return sku.length + 1 }
        }`,
    },
  ));

Deno.test("React and Preact render components with hooks, styles and JSX from the prompt", () =>
  passesEverywhere(
    `import { renderToStaticMarkup } from "react-dom/server"
import { Card } from "./src/card"
renderToStaticMarkup(<Card title="a"><i>b</i></Card>)
_eql('<div class="card">a1<i>b</i></div>')
import { html } from "./preact/view"
html
_eql("<p>2</p>")`,
    {
      "tsconfig.json": JSON.stringify({ compilerOptions: { jsx: "preserve" } }),
      "src/card.tsx":
        `import { ReactNode, useState } from "react"; import styles from "./card.module.css";
        export const Card = ({ title, children }: { title: string; children: ReactNode }) =>
          <div className={styles.card}>{title}{useState(1)[0]}{children}</div>;`,
      "src/card.module.css": ".card {}",
      "preact/tsconfig.json": JSON.stringify({
        compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" },
      }),
      "preact/view.tsx":
        `import { useState } from "preact/hooks"; import render from "preact-render-to-string";
        const View = () => <p>{useState(2)[0]}</p>; export const html = render(<View />);`,
    },
  ));
