import assert from "node:assert/strict";
import { findProgram } from "../../../src/host/os/external_command.ts";
import { Project } from "../../support/irt.ts";
import { enter, isWindows, LIB, ProjectWithPrograms } from "./support.ts";

const BROKEN = {
  "cart.ts":
    "type N = number;\n\nexport function total(price: N, qty: N) {\n  return price + qty;\n}\n",
  "t.irt": 'import { total } from "./cart.ts";\ntotal(4, 3);\n_eql(12);\n',
};

Deno.test("a test fails, the source is changed in the editor, and rr passes", async () => {
  using project = new ProjectWithPrograms(BROKEN, [["price + qty", "price * qty"]]);
  await using terminal = await project.terminal(["t.irt"]);
  await terminal.waitFor("DIFFS!");
  await enter(terminal, 1, "show_source total");
  await terminal.waitFor("return price + qty");
  assert.deepEqual(["return", "From"].map((text) => terminal.colorOf(text)), ["magenta", "gray"]);
  await enter(terminal, 2, "vi total");
  await enter(terminal, 3, "rr");
  await terminal.waitFor("The TEST is OK!");
  assert.equal(await terminal.exited, 0);
  assert.deepEqual(project.opened, ["cart.ts:3"]);
});

Deno.test("the real nano gets the terminal, and gives it back", {
  ignore: isWindows || !findProgram("nano"),
}, async () => {
  using project = new Project(BROKEN);
  await using terminal = await project.terminal(["t.irt"]);
  await enter(terminal, 1, "nn cart.ts:4");
  await terminal.waitFor("Exit");
  terminal.type("return 12; //");
  terminal.press("ctrl-x");
  await terminal.waitFor("Save modified buffer");
  terminal.type("y");
  await terminal.waitFor(/: \S*cart\.ts/);
  terminal.press("enter");
  await enter(terminal, 2, "rr");
  await terminal.waitFor("The TEST is OK!");
});

Deno.test("the pager gets docs and values, and Tab completes topics and targets", async () => {
  using project = new ProjectWithPrograms({ "lib.ts": LIB });
  await using terminal = await project.terminal();
  const completes = async (typed: string, expected: string) => {
    terminal.type(typed);
    terminal.press("tab");
    await terminal.waitFor(`04 >> ${expected}`);
    terminal.press("ctrl-e", "ctrl-u");
    await terminal.waitFor(/04 >>$/);
  };
  await enter(terminal, 1, "const mine = { deepMember: 1 }");
  await enter(terminal, 2, "pri Math.hypot");
  await enter(terminal, 3, "pg mine");
  await terminal.waitFor((screen) => screen.endsWith("04 >>") && terminal.bracketedPaste);
  assert.match(project.calls[0].text, /hypot\(\.\.\.values: number\[\]\): number/);
  assert.equal(project.calls[1].text, "{ deepMember: 1 }\n");
  await completes("ri Array#flatM", "ri Array#flatMap");
  await completes("ri mine.deep", "ri mine.deepMember");
  await completes("vi lib.", "vi lib.ts");
  await completes("vi min", "vi mine");
  await completes("conf tailS", "conf tailSize");
});

Deno.test(
  "Ctrl-C stops the shell's program and keeps the session",
  { ignore: isWindows },
  async () => {
    using project = new Project();
    await using terminal = await project.terminal();
    await enter(terminal, 1, "const kept = 6 * 7");
    await enter(terminal, 2, "sh echo wait$((1+1)); read line");
    await terminal.waitFor("wait2");
    terminal.press("ctrl-c");
    await enter(terminal, 3, "kept + 1");
    await terminal.waitFor("=> 43");
  },
);
