import { assertHas, assertPassed } from "../support/irt.ts";
import { projectWithPackages } from "./support.ts";

Deno.test("real packages can be stubbed, by import and by require", async () => {
  using project = projectWithPackages({
    "app.ts":
      `import axios from "axios"; import { v4 } from "uuid"; import { addDays } from "date-fns";
      import { execa } from "execa"; import Redis from "ioredis";
      export const run = async () => [(await axios.get("/a")).data, v4(), require("uuid").v4(), addDays(0, 1),
        require("date-fns").addDays(0, 1), await execa("nope"), await new Redis().get("k")];`,
    "t.irt": `stub_module("ioredis", { default: class { get = () => "cached" } });
import axios from "axios"; import { run } from "./app.ts";
const get = stub(axios, "get", async () => ({ data: 1 }));
stub("uuid", "v4", () => "id"), stub("date-fns", "addDays", () => 2), stub("execa", "execa", () => 3);
await run(); _eql([1, "id", "id", 2, 2, 3, "cached"])
get.calls; _eql([{ args: ["/a"], result: { data: 1 } }])`,
  });
  assertPassed(await project.run(["t.irt"]), 2);
});

Deno.test("proxyquire and rewire point to stub, and never run the real module silently", async () => {
  using project = projectWithPackages({
    "mailer.js": `exports.send = () => "real";`,
    "users.js": `exports.run = require("./mailer").send;`,
  });
  const { output } = await project.session([
    `require("proxyquire")("./users", { "./mailer": { send: () => "fake" } }).run()`,
    `require("rewire")("./users").__set__`,
  ]);
  assertHas(output, "proxyquire cannot change", "stub_module", "rewire cannot change");
});
