import assert from "node:assert/strict";
import { join } from "node:path";
import * as prettier from "npm:prettier@3.10.3";
import { assertPassed, Project, ROOT } from "../support/irt.ts";

Deno.test("a saved file that Prettier has formatted, as the manual says, passes and updates", async () => {
  const [, config] = /```json\n(.*overrides.*)\n/.exec(
    Deno.readTextFileSync(join(ROOT, "docs/editors.md")),
  );
  const cart = (price) =>
    `export class Cart { items = [{ name: 'it\\'s "tea"', price: ${price} }]; when = new Date(0) }`;
  using project = new Project({ ".prettierrc": config, "cart.ts": cart(2) });
  await project.session([
    'import { Cart } from "./cart.ts"',
    ...["const cart = new Cart()", "tt a cart", "[cart.items, 1e21, -0]", "tt"],
    ...["const cart = { ...cart }", "tt", "{ n: cart.items[0].price }", "tt", "null.x", "te"],
    "save t.irt",
  ]);
  const filepath = project.path("t.irt");
  const options = { ...await prettier.resolveConfig(filepath), filepath };
  const saved = project.read("t.irt");
  for (const style of [{}, { singleQuote: true, semi: false, printWidth: 30, useTabs: true }]) {
    project.write("cart.ts", cart(2));
    project.write("t.irt", await prettier.format(saved, { ...options, ...style }));
    assertPassed(await project.run(["t.irt"]), 5);
    project.write("cart.ts", cart(3));
    assert.equal((await project.run(["t.irt"])).code, 1);
    await project.run(["t.irt", "-u"]);
    assertPassed(await project.run(["t.irt"]), 5);
  }
});
