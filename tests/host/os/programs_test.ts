import assert from "node:assert/strict";
import { copyToClipboard } from "../../../src/host/os/clipboard.ts";
import { splitCommand } from "../../../src/host/os/external_command.ts";
import { openEditor } from "../../../src/host/os/open_editor.ts";
import { runShell, shellCommandLine } from "../../../src/host/os/shell.ts";
import { posixTest, runScript, tempFolder } from "../../support/sandbox.ts";

/** A program that logs its name and arguments, a line each, then runs `rest`. */
function recorder(dir, name, rest = "") {
  const path = dir.write(
    name,
    `#!/bin/sh\nprintf '%s\\n' ${name} "$@" >> '${dir.path("log")}'\n${rest}`,
  );
  Deno.chmodSync(path, 0o755);
  return path;
}

posixTest("a command string is split by quotes and nothing is expanded", () => {
  assert.deepEqual(splitCommand(` a\\ b "c \\"d" '$e \\'f "" $(g) * `, "x"), [
    "a b",
    'c "d',
    "$e \\f",
    "",
    "$(g)",
    "*",
  ]);
  assert.throws(() => splitCommand("vi 'a", "viCommand"), /viCommand has an unclosed '/);
});

posixTest("any file name reaches each editor as one argument, with the line", async () => {
  using dir = tempFolder();
  for (const name of ["vi", "code", "mine"]) recorder(dir, name);
  Deno.symlinkSync("vi", dir.path("editor"));
  const name = `-a "b" 'c' $(touch x) {line} $&.irt`;
  await runScript(
    ["host/os/open_editor.ts"],
    `
    const at = { file: ${JSON.stringify(name)}, line: 7 };
    await irt.openEditor({}, "vi", at);
    await irt.openEditor({ editCommand: "mine --at={line} {file}" }, "edit", at);
    for (const variable of ["VISUAL", "EDITOR", "NONE"]) {
      await irt.openEditor({}, "edit", at);
      Deno.env.delete(variable);
    }`,
    { cwd: dir.root, env: { PATH: dir.root, VISUAL: "code -w", EDITOR: "mine" } },
  );
  const file = dir.path(name);
  assert.deepEqual(
    dir.read("log").trimEnd().split("\n"),
    [
      ["vi", "+7", file],
      ["mine", "--at=7", file],
      ["code", "-w", "-g", `${file}:7`],
      ["mine", file],
      ["vi", "+7", file],
    ].flat(),
  );
});

posixTest("a missing or failing program is reported with its setting", async () => {
  await assert.rejects(
    openEditor({ nanoCommand: "no-such-editor" }, "nano", { file: "a" }),
    /UserError: Cannot start "no-such-editor": no such program\. Set nanoCommand/,
  );
  await assert.rejects(
    copyToClipboard({ clipboardCommand: "false" }, "x".repeat(1e6)),
    /status 1; check clipboardCommand/,
  );
});

posixTest("the clipboard passes over a program that fails, and a pipe is not paged", async () => {
  using dir = tempFolder();
  recorder(dir, "wl-copy", "exit 1");
  recorder(dir, "xclip", "/bin/cat > copied");
  const output = await runScript(
    ["host/os/clipboard.ts", "host/os/pager.ts"],
    `
    await irt.page({ pagerCommand: "false" }, await irt.copyToClipboard({}, "é\\n☂"));
    Deno.env.set("PATH", "");
    await irt.copyToClipboard({}, "x").catch((error) => console.log(error.message));`,
    { cwd: dir.root, env: { PATH: dir.root } },
  );
  assert.match(output, /^xclip\nCannot copy: .* Set clipboardCommand/);
  assert.equal(dir.read("copied"), "é\n☂");
});

posixTest("clip gets UTF-16 with no byte order mark, which it would copy as text", async () => {
  using dir = tempFolder();
  recorder(dir, "clip.exe", "/bin/cat > copied");
  await runScript(["host/os/clipboard.ts"], 'await irt.copyToClipboard({}, "é ☂ 😀")', {
    cwd: dir.root,
    env: { PATH: dir.root, WSL_DISTRO_NAME: "Debian" },
  });
  const decoder = new TextDecoder("utf-16le", { ignoreBOM: true });
  assert.equal(decoder.decode(Deno.readFileSync(dir.path("copied"))), "é ☂ 😀");
});

posixTest("pbcopy is given a UTF-8 locale", async () => {
  using dir = tempFolder();
  recorder(dir, "pbcopy", 'echo "$LC_ALL" > locale');
  await runScript(["host/os/clipboard.ts"], 'await irt.copyToClipboard({}, "é")', {
    cwd: dir.root,
    env: { PATH: dir.root, LC_ALL: "C" },
  });
  assert.equal(Deno.readTextFileSync(dir.path("locale")), "en_US.UTF-8\n");
});

posixTest("a value is one inert word in the shell, whatever surrounds it", async () => {
  using dir = tempFolder();
  const places = [
    ["@", "@"],
    ['"a @ b"', "a @ b"],
    ["'a @ b'", "a @ b"],
    [`"it's @"`, "it's @"],
    ["\\@", "\\@"],
    ["$@", "$@"],
    ["\\'@", "'@"],
    [`"$(printf %s 'a'@)"`, "a@"],
    [`"$(printf %s '@')@"`, "@@"],
    ['"`printf %s @`"', "@"],
  ];
  for (const value of ["", "a  b", "*", `'"; echo no; $(echo no) \`echo no\` $HOME \\\n#`]) {
    for (const [written, expected] of places) {
      const parts = `printf '<%s>' ${written} end > '${dir.path("out")}'`.split("@");
      assert.equal(await runShell(shellCommandLine(parts, parts.slice(1).fill(value))), 0);
      assert.equal(dir.read("out"), `<${expected.split("@").join(value)}><end>`, written);
    }
  }
  assert.throws(() => shellCommandLine(["echo $((", "))"], ["a[$(echo no)]"]), /whole numbers/);
  assert.equal(await runShell(shellCommandLine(["exit $((", " + 1))"], ["2"])), 3);
});
