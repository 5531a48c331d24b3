// The console in a real terminal, judged by what it prints and saves and never by the screen's
// layout. So these run under Wine too, whose console does not draw escape sequences.
import assert from "node:assert/strict";
import { assertHas, assertPassed, Project } from "../support/irt.ts";
import { IS_WINE } from "../support/wine.ts";

/** What the key does on Windows. Wine's console takes it for the end of input. */
const RAISE_CTRL_C = `Deno.dlopen("kernel32.dll", { raise: { name: "GenerateConsoleCtrlEvent", \
parameters: ["u32", "u32"], result: "i32" } }).symbols.raise(0, 0);`;

async function openConsole(project: Project, args: string[] = []) {
  const terminal = await project.terminal(args, { cols: 250, rows: 100, env: { NO_COLOR: "1" } });
  let from = 0;
  /** Waits for a text that comes after the last one. */
  async function sees(text: string) {
    await terminal.waitFor(() => terminal.output().includes(text, from));
    from = terminal.output().indexOf(text, from) + text.length;
  }
  // Wine overwrites a prompt with the codes that follow it, and holds keys until they are read.
  const prompts = (text = ">>") => IS_WINE || sees(text);
  /** Leaves the session and gives the status. Fails, showing the screen, if irt stays. */
  async function leave({ hasUnsavedSteps = false } = {}) {
    terminal.type("x\r");
    if (hasUnsavedSteps) {
      await sees("Leave anyway?");
      terminal.type("y");
    }
    await terminal.waitFor(() => false).catch((error) => assert.match(error.message, /^Exited/));
    return await terminal.exited;
  }
  return Object.assign(terminal, { sees, prompts, leave });
}

Deno.test("the line editor edits, completes and recalls, and what is saved replays", async () => {
  using project = new Project({ "irt_helper.ts": "export const greeting: string = 'é';" });
  await using terminal = await openConsole(project);
  await terminal.sees("[y/N]");
  terminal.type("y");
  await terminal.sees("Loaded irt_helper.ts");
  await terminal.prompts("01 >>");
  terminal.type("'☂😀' + greetin\t");
  terminal.press("ctrl-a");
  terminal.type("1 + \r");
  await terminal.sees('"1☂');
  await terminal.prompts("02 >>");
  terminal.press("ctrl-p");
  terminal.type(" + 2\r");
  await terminal.prompts("03 >>");
  terminal.type("tt\r");
  await terminal.prompts("04 >>");
  terminal.type("save t.irt\r");
  await terminal.sees("Saved");
  await terminal.prompts("05 >>");
  assert.equal(await terminal.leave(), 0);
  assertHas(project.read("t.irt"), "1 + '☂😀' + greeting + 2", '_eql("1☂😀é2")');
  assertHas(project.read("~/.irtrc.ts"), '//| "save t.irt"');
  assertPassed(await project.run(["t.irt"]), 1);
});

Deno.test("Ctrl-C stops a loop and keeps the variables, and a diff is mended at the prompt", async () => {
  using project = new Project({ "t.irt": "const n = 6;\r\nn * 7;\r\n_eql(41);\r\n" });
  await using terminal = await openConsole(project, ["t.irt"]);
  await terminal.sees("Type accept");
  await terminal.prompts();
  terminal.type(`{ console.log("be" + "gun"); ${IS_WINE ? RAISE_CTRL_C : ""} for (;;); }\r`);
  await terminal.sees("begun");
  if (!IS_WINE) terminal.press("ctrl-c");
  await terminal.sees("the loop was stopped");
  await terminal.prompts();
  terminal.type("'is '.concat(n)\r");
  await terminal.sees("is 6");
  terminal.type("accept\r");
  await terminal.prompts("04 >>");
  await terminal.leave({ hasUnsavedSteps: true });
  assert.equal(project.read("t.irt"), "const n = 6;\r\nn * 7;\r\n_eql(42);\r\n");
});

Deno.test("the plain prompt takes any character", async () => {
  using project = new Project();
  await using terminal = await openConsole(project, ["--nomultiline"]);
  await terminal.sees("01 >>");
  terminal.type("[...'é☂'].map((each) => each.codePointAt(0))\r");
  await terminal.sees("[ 233, 9730 ]");
});
