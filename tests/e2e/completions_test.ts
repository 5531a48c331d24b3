import assert from "node:assert/strict";
import { Project } from "../support/irt.ts";

function isInstalled(shell: string) {
  try {
    return new Deno.Command(shell, { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

const SETUP = {
  bash: [["--norc"], "source ./script"],
  zsh: [["-f"], "autoload -U compinit; compinit -u -D; source ./script"],
  fish: [["--no-config"], "source ./script"],
};

for (const [shell, [args, setup]] of Object.entries(SETUP)) {
  const ignore = Deno.build.os === "windows" || !isInstalled(shell);
  Deno.test(`${shell} completes options, their values and .irt files`, { ignore }, async () => {
    using project = new Project({ "cart.irt": "" });
    const { stdout, code } = await project.run(["--completions", shell]);
    assert.equal(code, 0);
    project.write("script", stdout);
    const { startTerminal } = await import("../support/terminal.ts");
    await using terminal = startTerminal(shell, args, {
      cwd: project.dir,
      cols: 200,
      env: { HOME: project.home },
    });
    terminal.type(`${setup}; echo set""up\r`);
    await terminal.waitFor("setup");
    terminal.type("irt --reporte\t");
    await terminal.waitFor("--reporter");
    terminal.type("ju\t");
    await terminal.waitFor(/--reporter[ =]junit/);
    terminal.type("ca\t");
    await terminal.waitFor("junit cart.irt");
    terminal.type("; irt --reporter=t\t");
    await terminal.waitFor("--reporter=tap");
    terminal.type("--require=ca\t");
    await terminal.waitFor("--require=cart.irt");
  });
}
