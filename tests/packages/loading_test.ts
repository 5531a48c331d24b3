// Widely used packages at their current major versions, many of which ship only ES modules.
import { assertPassed } from "../support/irt.ts";
import { projectWithPackages } from "./support.ts";

/** For each package: an expression that uses its exports `m`, and the value. */
const USES: Record<string, [use: string, value: unknown]> = {
  ajv: [`new m.Ajv().validate({ type: "number" }, "1")`, false],
  axios: [`m.default.getUri({ url: "/a", params: { b: 1 } })`, "/a?b=1"],
  chalk: [`new m.Chalk({ level: 1 }).red("c")`, "\x1b[31mc\x1b[39m"],
  cheerio: [`m.load("<p>a</p>")("p").text()`, "a"],
  commander: [`new m.Command().option("-n <n>").parse(["-n", "1"], { from: "user" }).opts()`, {
    n: "1",
  }],
  "date-fns": [`m.format(m.addDays(new Date(2000, 0, 1), 31), "MMM d")`, "Feb 1"],
  execa: [`m.parseCommandString("a b")`, ["a", "b"]],
  express: [`m.Router().get("/", () => {}).stack.length`, 1],
  fastify: [`(await m.fastify().get("/", async () => "a").inject("/")).body`, "a"],
  glob: [`m.globSync("*.json")`, ["package.json"]],
  got: [`m.default.extend({ prefixUrl: "http://a" }).defaults.options.prefixUrl`, "http://a/"],
  immer: [`m.produce([1], (list) => void list.push(2))`, [1, 2]],
  "js-yaml": [`m.load("a: 1")`, { a: 1 }],
  jsdom: [`new m.JSDOM("<p>a</p>").window.document.querySelector("p").textContent`, "a"],
  lodash: [`m.chunk([1, 2], 1)`, [[1], [2]]],
  marked: [`m.marked("*a*")`, "<p><em>a</em></p>\n"],
  nanoid: [`m.customAlphabet("a", 3)()`, "aaa"],
  "p-limit": [`await m.default(1)(() => 2)`, 2],
  react: [`m.createElement("b").type`, "b"],
  rxjs: [`await m.firstValueFrom(m.of(1))`, 1],
  uuid: [`m.v5("www.example.com", m.v5.DNS)`, "2ed6657d-e927-568b-95e1-2665a8aea6a2"],
  "yargs/helpers": [`m.hideBin(["node", "cli", "a"]).at(-1)`, "a"],
  zod: [`m.z.number().safeParse("1").success`, false],
};

const LOADS = {
  import: (name: string) => `import * as m from "${name}"`,
  require: (name: string) => `const m = require("${name}")`,
};

for (const [by, load] of Object.entries(LOADS)) {
  Deno.test(`widely used packages load by ${by}, in a batch run and at the prompt`, async () => {
    const source = Object.entries(USES).map(([name, [use, value]]) =>
      `${load(name)};\n${use};\n_eql(${JSON.stringify(value)});\n`
    ).join("");
    const tests = Object.keys(USES).length;
    using project = projectWithPackages({ "t.irt": source });
    assertPassed(await project.run(["t.irt", "--batch"]), tests);
    assertPassed(await project.run([], { input: source }), tests);
    const env = { IRT_EVALUATOR: "self" };
    assertPassed(await project.run(["t.irt", "--isolate", "modules"], { env }), tests);
  });
}
