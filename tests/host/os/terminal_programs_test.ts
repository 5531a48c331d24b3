import assert from "node:assert/strict";
import { findProgram } from "../../../src/host/os/external_command.ts";
import { startTerminal } from "../../support/terminal.ts";
import { posixTest, scriptArgs, tempFolder } from "../../support/sandbox.ts";

function start(module, code, env = {}) {
  return startTerminal(Deno.execPath(), scriptArgs([module], code), { env });
}

posixTest("with no clipboard program, the terminal is asked to copy", async () => {
  const code = 'Deno.env.set("PATH", ""); console.log("used", await irt.copyToClipboard({}, "é"))';
  await using terminal = start("host/os/clipboard.ts", code, { TERM: "xterm" });
  await terminal.waitFor("used OSC 52");
  assert.ok(terminal.output().includes("\x1b]52;c;w6k=\x07"));
});

posixTest("Ctrl-C ends a shell command and not irt", async () => {
  await using terminal = start(
    "host/os/shell.ts",
    'console.log("status", await irt.runShell("echo started; read line"))',
  );
  await terminal.waitFor("started");
  terminal.press("ctrl-c");
  await terminal.waitFor(/status 130/);
  assert.equal(await terminal.exited, 0);
});

Deno.test(
  "less shows colours and can be left early",
  { ignore: !findProgram("less") },
  async () => {
    const code = 'await irt.page({}, "\\x1b[32mgreen\\x1b[0m\\n".repeat(1e5)); console.log("back")';
    await using terminal = start("host/os/pager.ts", code, {
      PAGER: "less",
      LESS: undefined,
      TERM: "xterm",
    });
    await terminal.waitFor(/green\n:/);
    assert.equal(terminal.colorOf("green"), "green");
    terminal.type("q");
    await terminal.waitFor("back");
  },
);

for (const [editor, keys] of [["vi", "iX\x1b:wq\r"], ["nano", "X\x0f\r\x18"]]) {
  Deno.test(`${editor} opens at the line`, { ignore: !findProgram(editor) }, async () => {
    using dir = tempFolder();
    const file = dir.write("a $(b).txt", "one\ntwo\nthree\n");
    const code = `await irt.openEditor({}, "${editor}", ${JSON.stringify({ file, line: 2 })})`;
    await using terminal = start("host/os/open_editor.ts", code, { TERM: "xterm" });
    await terminal.waitFor("three");
    terminal.type(keys);
    assert.equal(await terminal.exited, 0);
    assert.equal(dir.read("a $(b).txt"), "one\nXtwo\nthree\n");
  });
}
