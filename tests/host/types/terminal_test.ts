import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";
import { SHOP } from "./support.ts";

Deno.test("the prompt completes by type, shows signatures and offers imports", async (t) => {
  using project = new Project({
    ...SHOP,
    "deno.json": '{ "imports": { "mapped/": "./src/", "aliased": "./src/money.ts" } }',
  });
  await using terminal = await project.terminal(["--trust"], { cols: 100, rows: 40 });
  await enter(terminal, 1, 'import { getUser, grant, loadUser, type User } from "./src/users.ts"');
  await enter(
    terminal,
    2,
    `const xs = [new Date()], x = { only: 1 }, raw = JSON.parse('{"found":1}')`,
  );
  await enter(terminal, 3, "ty xs");
  const start = async (text: string) => {
    terminal.type("\x03\x0c");
    await terminal.waitFor((screen) => screen === "04 >>" && terminal.bracketedPaste);
    const [before, after = ""] = text.split("‸");
    terminal.type(before + after + "\x02".repeat(after.length));
  };
  await prompt(terminal, 4);

  await t.step("completion", async () => {
    const cases = [
      "getUser().em→ails",
      "(await loadUser()).na→me",
      "new Date().getFu→llYear",
      "getUser().emails[0].toUpp→erCase",
      "xs.find(Boolean).getFu→llYear",
      "xs.map((x) => x.toIS→OString",
      "xs.map((each) => eac→h",
      'grant("ad→min',
      'grant("admin", { n→otify',
      "p getUser().na→me",
      "let u: Us→er",
      "let u: Parti→al",
      'import { toC→ents‸ } from "./src/money.ts"',
      'import { toC→ents } from "./src/money.ts"',
      'import { extn→ame‸ } from "node:path"',
      'import "node:child→_process',
      'import "padd→er',
      'import "@/mon→ey',
      'import "alia→sed',
      'import "mapped/mon→ey.ts',
      'import "./src/mon→ey.ts',
      "raw.fo→und",
      "ty getUser().na→me",
      "ri User#em→ails",
    ];
    for (const each of cases) {
      const [typed, rest] = each.split("→");
      await start(typed + (rest.includes("‸") ? rest.slice(rest.indexOf("‸")) : ""));
      terminal.press("tab");
      await terminal.waitFor(`04 >> ${typed}${rest.replace("‸", "")}`);
    }
    assert.doesNotMatch(terminal.output(), /getUser ran/);
  });

  await t.step("the menu tells of its selection", async () => {
    await start("g");
    terminal.press("tab");
    await terminal.waitFor("grant");
    terminal.press("tab");
    await terminal.waitFor(/getUser\(id\?: number\): User\nFinds a user\.$/);
  });

  await t.step("the signature marks the current parameter", async () => {
    await start('grant("admin", ');
    await terminal.waitFor(/\ngrant\(role: Role, options: \{.*\): void$/);
    assert.notEqual(terminal.colorOf("options"), terminal.colorOf("role"));
    terminal.type("{})");
    await terminal.waitFor((screen) => !screen.includes("role: Role"));
  });

  await t.step("an import is offered, and recorded", async () => {
    await start("toCents");
    terminal.press("tab");
    await terminal.waitFor('Tab adds: import { toCents } from "./src/money.ts"');
    terminal.press("tab");
    await terminal.waitFor("05 .. toCents");
    terminal.press("escape");
    await terminal.waitFor((screen) => screen === "04 >> toCents");
    terminal.press("tab");
    await terminal.waitFor("Tab adds");
    terminal.press("tab");
    await terminal.waitFor("05 .. toCents");
    terminal.type("(2)");
    await terminal.waitFor("toCents(2)");
    terminal.press("enter");
    await terminal.waitFor("=> 200");
    await enter(terminal, 6, "save t.irt");
    await prompt(terminal, 7);
    assertHas(project.read("t.irt"), 'import { toCents } from "./src/money.ts";\ntoCents(2);');
  });
});
