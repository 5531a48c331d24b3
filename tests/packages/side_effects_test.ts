import assert from "node:assert/strict";
import { assertHas, assertPassed } from "../support/irt.ts";
import { projectWithPackages } from "./support.ts";

Deno.test("axios and got are recorded and replayed, and undici's own request is not passed over", async () => {
  let count = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) =>
      Response.json({ sent: await request.text() }, { status: ++count % 3 ? 200 : 503 }),
  );
  const url = `http://127.0.0.1:${server.addr.port}/`;
  using project = projectWithPackages({
    "t.irt": `import axios from "axios";
import got from "got";
record_http();
fake_timers();
(await axios.post("${url}", { a: 1 }, { timeout: 5000 })).data;
_eql({ sent: '{"a":1}' });
await got.put("${url}", { body: "b" }).json();
_eql({ sent: "b" });
(await got("${url}")).retryCount;
_eql(1);`,
    "undici.irt": `import { request } from "undici";
record_http();
await (await request("${url}")).body.text();`,
  });
  assertPassed(await project.run(["t.irt", "--record-http"]), 3);
  assertPassed(await project.run(["t.irt", "--deny-net"]), 3);
  assert.equal(count, 4);
  const { code, output } = await project.run(["undici.irt"]);
  assertHas(output, "cannot record undici's own request");
  assert.equal(code, 1);
});

Deno.test("fetch obeys undici's MockAgent", async () => {
  using project = projectWithPackages({
    "t.irt": `import { MockAgent, setGlobalDispatcher } from "undici";
const agent = new MockAgent();
agent.disableNetConnect();
setGlobalDispatcher(agent);
agent.get("http://api.test").intercept({ path: "/a?b=1", method: "POST", body: "hi" }).reply(201, { ok: true });
const response = await fetch("http://api.test/a?b=1", { method: "POST", body: "hi" });
[response.status, await response.json()];
_eql([201, { ok: true }]);
await fetch("http://api.test/other").catch(({ cause }) => cause.name);
_eql("MockNotMatchedError");`,
  });
  assertPassed(await project.run(["t.irt", "--deny-net"]), 2);
});

Deno.test("fake timers drive lodash and RxJS, and pino is captured on process.stdout", async () => {
  using project = projectWithPackages({
    "t.irt": `import lodash from "lodash";
import pino from "pino";
import { firstValueFrom, interval, take, toArray } from "rxjs";
fake_timers();
const start = Date.now();
await new Promise((resolve) => lodash.debounce(resolve, 60_000)());
await firstValueFrom(interval(60_000).pipe(take(2), toArray()));
Date.now() - start;
_eql(180_000);
const log = pino({ base: null, timestamp: false }, process.stdout);
capture(() => log.info("a"));
_eql('{"level":30,"msg":"a"}\\n');`,
  });
  assertPassed(await project.run(["t.irt"]), 2);
});

Deno.test("collect stops an observable that never pauses", async () => {
  using project = projectWithPackages({
    "t.irt": `import { BehaviorSubject, of, range } from "rxjs";
await collect(range(0, 1e12), { take: 2 }); _eql([0, 1]);
await collect(range(0, 1e12)); _throws(/stopped after 10000 items/);
await collect(new BehaviorSubject(1), { take: 1 }); _eql([1]);
await collect(of(1, 2)); _eql([1, 2]);`,
  });
  assertPassed(await project.run(["t.irt"]), 4);
});
