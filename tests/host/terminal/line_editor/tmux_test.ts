// tmux rewraps in its own way, which the emulator of the other tests does not copy.
import { fileURLToPath } from "node:url";
import { startTerminal } from "../../../support/terminal.ts";

const DEMO = fileURLToPath(new URL("./demo.ts", import.meta.url));

function tmux(...args: string[]) {
  return new TextDecoder().decode(new Deno.Command("tmux", { args }).outputSync().stdout);
}

function hasTmux() {
  try {
    return tmux("-V").startsWith("tmux");
  } catch {
    return false;
  }
}

Deno.test("in tmux, narrowing and widening leave one entry", { ignore: !hasTmux() }, async () => {
  const folder = Deno.makeTempDirSync();
  const server = ["-S", `${folder}/socket`, "-f", "/dev/null"];
  const demo = [Deno.execPath(), "run", "-A", "--no-check", DEMO];
  await using terminal = startTerminal("tmux", [...server, "new", ...demo], {
    cols: 100,
    env: { TMUX: undefined },
  });
  try {
    const entry = Array.from({ length: 30 }, (_, index) => `w${index}`.padEnd(5, "_")).join("");
    const at = (columns) => `>> ${entry}`.match(new RegExp(`.{1,${columns}}`, "g")).join("\n");
    await terminal.waitFor(">> ");
    terminal.type(entry);
    const captured = (...args) => tmux(...server, "capture-pane", "-p", ...args).trimEnd();
    await terminal.waitFor(() => captured() === at(100));
    terminal.resize(40, 24);
    await terminal.waitFor(() => captured() === at(40));
    terminal.resize(120, 24);
    await terminal.waitFor(() => captured("-S", "-") === at(120));
  } finally {
    tmux(...server, "kill-server");
    Deno.removeSync(folder, { recursive: true });
  }
});
