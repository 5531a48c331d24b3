import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

const AMOUNT =
  `class Amount { cache = {}; constructor(n) { this.n = n } toJSON() { return this.n } }`;

Deno.test("only a package's own toJSON stands for an instance", async () => {
  using project = new Project({
    "package.json": "{}",
    "node_modules/amount/index.js": `exports.Amount = ${AMOUNT}`,
    "own.ts": `export ${AMOUNT.replace("Amount", "Own")}`,
  });
  const { output } = await project.session([
    `import { Amount } from "amount"; import { Own } from "./own.ts"`,
    `class Priced extends Amount { currency = "EUR" }`,
    "[new Amount(1), new Amount([2]), new Own(3), new Priced(4)]",
    "tt",
    "save t.irt",
  ]);
  assertHas(output, "It replays.");
  assertHas(
    project.read("t.irt").replace(/\s+/g, " "),
    "- !Amount =: 1 - !Amount =: [2] - !Own cache: {} n: 3 - !Priced cache: {} n: 4 currency: EUR",
  );
});

Deno.test("serializers come from configs and plugins, and cover subclasses", async () => {
  using project = new Project({
    "money.ts": `export class Money { seen = Math.random(); constructor(public cents: number) {} }
export class Tip extends Money {}
export class Token {}
export class Broken {}`,
    "plugin.ts": `export default { serializers: { Token: () => ({ kind: "token" }) } };`,
    ".irtrc.ts": `import { Broken, Money } from "./money.ts";
export * from "./money.ts";
export default {
  plugins: ["./plugin.ts"],
  serializers: new Map([[Money, (money) => money.cents], [Broken, () => null.x]]),
};`,
    "differs.irt": "new Money(1)\n_eql(new Money(2))\nnew Tip(1)\n_yaml_eql(`!Money { =: 1 }`)\n",
  });
  const entries = [
    "[new Money(5), new Tip(1), new Token()]",
    "tt",
    "new Broken()",
    "tt",
    "save t.irt",
  ];
  const { output } = await project.session(entries);
  assertHas(output, "The serializer of Broken threw: Cannot read", "It replays.");
  assertHas(
    project.read("t.irt").replace(/\s+/g, " "),
    "- !Money =: 5 - !Tip =: 1 - !Token =: kind: token",
  );
  assertPassed(await project.run(["t.irt"]), 1);
  assertHas((await project.run(["differs.irt"])).output, "0 OK, 2 DIFFs");
  project.write(".irtrc.ts", "export default { serializers: { Money: 1 } };");
  assert.match(
    (await project.run(["t.irt"])).output,
    /serializers.*Each serializer is a function/s,
  );
});
