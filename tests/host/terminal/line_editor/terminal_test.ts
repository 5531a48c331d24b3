import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { startTerminal } from "../../../support/terminal.ts";

const DEMO = fileURLToPath(new URL("./demo.ts", import.meta.url));
const UNIX = { ignore: Deno.build.os === "windows" };

async function startDemo({ history = [], env = {}, ...size } = {}) {
  const terminal = startTerminal(Deno.execPath(), ["run", "-A", "--no-check", DEMO], {
    env: { DEMO_HISTORY: JSON.stringify(history), ...env },
    ...size,
  });
  await terminal.waitFor(">> ");
  return terminal;
}

const shows = (terminal, ...rows) => terminal.waitFor((screen) => screen === rows.join("\n"));
const cursorAt = (terminal, row, column) =>
  terminal.waitFor(() => terminal.cursor().row === row && terminal.cursor().column === column);

Deno.test("a multi-line entry is indented, coloured, recalled and edited as one", async () => {
  await using terminal = await startDemo();
  terminal.type("if (a) {\r");
  await cursorAt(terminal, 1, 5);
  terminal.type('"b"\r');
  await cursorAt(terminal, 2, 5);
  terminal.type("}");
  await shows(terminal, ">> if (a) {", '..   "b"', ".. }");
  assert.deepEqual([">>", "if", '"b"'].map((text) => terminal.colorOf(text)), [
    "magenta",
    "default",
    "green",
  ]);
  terminal.press("enter");
  await terminal.waitFor(/=> .*\n>>$/);
  terminal.press("up", "up", "end", ";", "down", "enter");
  await terminal.waitFor(String.raw`=> "if (a) {\n  \"b\";\n}"`);
  terminal.press("x", "ctrl-c");
  await terminal.waitFor(">> x^C\ninterrupted\n>>");
  terminal.press("ctrl-l");
  await shows(terminal, ">>");
  terminal.press("ctrl-d");
  assert.equal(await terminal.exited, 0);
  assert.equal(terminal.bracketedPaste, false);
});

Deno.test("the cursor is right after emoji and wide characters, which wrap whole", async () => {
  await using terminal = await startDemo({ cols: 20 });
  terminal.type('"☂️☂️z"');
  terminal.press("left", "left", "y");
  await terminal.waitFor('"☂️☂️yz"');
  await terminal.waitFor(() => terminal.cell(0, terminal.cursor().column).text === "z");
  terminal.press("ctrl-k", "ctrl-u");
  terminal.type("日本語日本語日本語x");
  await shows(terminal, ">> 日本語日本語日本", "語x");
  await cursorAt(terminal, 1, 3);
  terminal.press("left", "backspace");
  await shows(terminal, ">> 日本語日本語日本x");
  await cursorAt(terminal, 0, 19);
  terminal.press("end");
  await cursorAt(terminal, 1, 0);
});

Deno.test("a paste is text: it never submits, completes or steers the terminal", async () => {
  await using terminal = await startDemo();
  terminal.paste('"for\t"\r\n\x1bc\x03\n');
  await shows(terminal, '>> "for    "', String.raw`.. \x1bc\x03`, "..");
  terminal.press("enter");
  await terminal.waitFor(String.raw`=> "\"for\t\"\n\u001bc\u0003\n"`);
});

Deno.test("a burst without brackets keeps its own indentation, tabs and entries", async () => {
  await using terminal = await startDemo();
  terminal.type("f({\r  for\t1\r\n    })\nsecond\rthi");
  await terminal.waitFor(String.raw`=> "f({\n  for\t1\n    })"`);
  await terminal.waitFor('=> "second"\n>> thi');
});

Deno.test("an entry taller than the screen scrolls, and is left whole in the scrollback", async () => {
  await using terminal = await startDemo({ rows: 5 });
  const lines = Array.from({ length: 5000 }, (_, index) => `n${index}`);
  terminal.paste(lines.join("\n"));
  await shows(terminal, ...lines.slice(-5).map((line) => `.. ${line}`));
  terminal.press("alt-<");
  await shows(terminal, ">> n0", ".. n1", ".. n2", ".. n3", ".. n4");
  terminal.press(...Array(5).fill("down"));
  await shows(terminal, ".. n1", ".. n2", ".. n3", ".. n4", ".. n5");
  terminal.press("alt->", "enter");
  await terminal.waitFor("=> 5000 lines\n>>");
  assert.equal(terminal.scrollback(), `>> ${lines.join("\n.. ")}\n=> 5000 lines\n>>`);
});

Deno.test("completion inserts the common prefix, then cycles through a scrolling menu", async () => {
  await using terminal = await startDemo({ cols: 40, env: { NO_COLOR: "1" } });
  terminal.type("f\t");
  await shows(terminal, ">> for", "   format  fn", "   forEach fn", "   formula fn");
  terminal.press("m");
  await shows(terminal, ">> form", "   format  fn", "   formula fn");
  terminal.press("shift-tab");
  await shows(terminal, ">> formula", "   format  fn", "  >formula fn");
  terminal.press("escape");
  await shows(terminal, ">> form");
  terminal.type(" it\t");
  await terminal.waitFor("1-24 of 200");
  terminal.press("up");
  await terminal.waitFor(/>item199 fn\n +177-200 of 200/);
  terminal.press("enter");
  await shows(terminal, ">> form item199");
});

Deno.test("a completion that comes after further typing is dropped", UNIX, async () => {
  await using terminal = await startDemo();
  terminal.type("to\t");
  await shows(terminal, ">> to");
  terminal.type("p");
  await shows(terminal, ">> top");
  terminal.kill("SIGUSR2");
  await shows(terminal, "answered", ">> top");
  terminal.type("s");
  await shows(terminal, "answered", ">> tops");
});

Deno.test("history gives grey suggestions and an incremental search", async () => {
  await using terminal = await startDemo({ history: ["let one = 1", "f(\n  one,\n)", "other"] });
  terminal.type("le");
  await shows(terminal, ">> let one = 1");
  assert.equal(terminal.colorOf("one"), "gray");
  terminal.press("alt-f", "alt-f", "enter");
  await shows(terminal, ">> let one", '=> "let one"', ">>");
  terminal.press("ctrl-l", "ctrl-r", "o", "n", "ctrl-r");
  await shows(terminal, ">> f(", "..   one,", ".. )", "reverse-i-search: on_");
  assert.equal(terminal.cell(1, 5).inverse, true);
  terminal.press("enter");
  await terminal.waitFor(String.raw`=> "f(\n  one,\n)"`);
});

Deno.test("output appears above the prompt, and an unfinished line continues", UNIX, async () => {
  await using terminal = await startDemo();
  terminal.type('print ["one\\ntw", "o", "!\\n"]\r');
  await terminal.waitFor(/\n>>$/);
  terminal.press("ctrl-l", "(", "alt-enter", "x");
  await shows(terminal, ">> (", "..   x");
  for (const last of ["tw", "two", "two!"]) {
    terminal.kill("SIGUSR2");
    await shows(terminal, "one", last, ">> (", "..   x");
  }
  await cursorAt(terminal, 3, 6);
  terminal.press("ctrl-c");
  terminal.type("partial\r");
  await terminal.waitFor(/no line end\n>>$/);
});

Deno.test("an abort wipes the prompt and loses no key", UNIX, async () => {
  await using terminal = await startDemo();
  terminal.type("abort\rhalf");
  await shows(terminal, ">> abort", ">> half");
  terminal.kill("SIGUSR2");
  await shows(terminal, ">> abort", "aborted", ">> half");
  terminal.type("way\r");
  await terminal.waitFor('=> "halfway"');
});

Deno.test("resizing redraws the entry once and keeps the output above it", async () => {
  await using terminal = await startDemo({ cols: 40 });
  terminal.type("1\r");
  await terminal.waitFor('=> "1"\n>>');
  const [first, second] = ["a".repeat(30), "b".repeat(30)];
  terminal.paste(`${first}\n${second}`);
  const wide = [">> 1", '=> "1"', `>> ${first}`, `.. ${second}`];
  await shows(terminal, ...wide);
  terminal.resize(20, 24);
  const wrapped = wide.flatMap((row) => row.match(/.{1,20}/g));
  await terminal.waitFor(() => terminal.scrollback() === wrapped.join("\n"));
  terminal.resize(60, 24);
  await terminal.waitFor(() => terminal.scrollback() === wide.join("\n"));
});

Deno.test("rows that a resize pushes off the screen are wiped when they come back", async () => {
  await using terminal = await startDemo({ cols: 100, rows: 5 });
  const entry = Array.from({ length: 50 }, (_, index) => `w${index}`.padEnd(5, "_")).join("");
  terminal.paste(entry);
  const rowsAt = (columns) => `>> ${entry}`.match(new RegExp(`.{1,${columns}}`, "g"));
  await shows(terminal, ...rowsAt(100));
  terminal.resize(40, 5);
  await shows(terminal, ...rowsAt(40).slice(-5));
  terminal.resize(120, 12);
  await terminal.waitFor(() => terminal.scrollback() === rowsAt(120).join("\n"));
});

Deno.test("readKey takes one of its keys, Enter, or a refusal", async () => {
  await using terminal = await startDemo();
  for (
    const [keys, answer] of [["qY", '"y"'], ["\r", '"\\n"'], ["\x1b", "null"], ["\x03", "null"]]
  ) {
    terminal.type("\x0cask\r");
    await shows(terminal, ">> ask", "Sure?");
    terminal.type([...keys].join("\x1b[C"));
    await terminal.waitFor(`[${answer}]\n>>`);
  }
});

Deno.test("between entries the terminal is cooked and no read is pending", UNIX, async () => {
  await using terminal = await startDemo();
  terminal.type("sh echo ready; read a; echo got-$a; read b\r");
  await terminal.waitFor(/^ready$/m);
  assert.equal(terminal.bracketedPaste, false);
  terminal.type("xy\x7fz\r");
  await terminal.waitFor("got-xz");
  terminal.type("\rahead\r");
  await terminal.waitFor('=> "ahead"');
});

Deno.test("Ctrl-Z suspends, fg resumes, and an exit in mid-read restores", UNIX, async () => {
  await using terminal = startTerminal("bash", ["--norc", "-i"], {
    env: { PS1: "$ ", HISTFILE: "", DENO: Deno.execPath(), DEMO },
  });
  terminal.type('"$DENO" run -A --no-check "$DEMO"\r');
  await terminal.waitFor(">> ");
  terminal.type("kept\x1a");
  await terminal.waitFor(/Stopped.*\n\$$/);
  terminal.type("fg\r");
  await terminal.waitFor(/fg\n.*\n>> kept$/);
  terminal.type("\x15die\r");
  await terminal.waitFor(/die\n>>$/);
  terminal.type("sh echo pid=$PPID\r");
  const pid = Number(/pid=(\d+)\n>>/.exec(await terminal.waitFor(/pid=\d+\n>>/))[1]);
  const before = terminal.output().length;
  Deno.kill(pid, "SIGUSR2");
  await terminal.waitFor(/pid=\d+\n\$$/);
  assert.ok(terminal.output().slice(before).includes("\x1b[?2004l"));
});
