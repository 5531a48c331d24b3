// A small console for the editor's tests. It prints each entry as JSON. A few entries are commands.
import { LineEditor } from "../../../../src/host/terminal/line_editor/line_editor.ts";

const WORDS = ["format", "forEach", "formula", "toSorted", "日本語"];
const MANY = Array.from({ length: 200 }, (_, index) => `item${String(index).padStart(3, "0")}`);

const editor = new LineEditor({ color: !Deno.env.get("NO_COLOR") });
const history = JSON.parse(Deno.env.get("DEMO_HISTORY") ?? "[]");
const depth = (text) => text.split(/[([{]/).length - text.split(/[)\]}]/).length;
let abort = new AbortController();
let initialText = "";

// What to do, one at a time, whenever the test sends a signal.
let chores = [];
if (Deno.build.os !== "windows") Deno.addSignalListener("SIGUSR2", () => chores.shift()?.());

while (true) {
  const result = await editor.read({
    prompt: (line) => line === 0 ? "\x1b[35m>> \x1b[0m" : ".. ",
    isComplete: (text) => depth(text) <= 0,
    indentFor: (text) => 2 * Math.max(0, depth(text)),
    highlight: (text) =>
      [...text.matchAll(/"[^"]*"/g)].map(({ index, 0: found }) => ({
        start: index,
        end: index + found.length,
        paint: (part) => `\x1b[32m${part}\x1b[0m`,
      })),
    async complete(text, cursor) {
      const word = /[\p{L}\d]*$/u.exec(text.slice(0, cursor))[0];
      if (word === "to") {
        // One signal does both, since two that come close together arrive as one.
        await new Promise((resolve) => chores.push(resolve));
        setTimeout(() => editor.printAbove("answered\n"));
      }
      const names = [...WORDS, ...MANY].filter((name) => name.startsWith(word));
      return {
        from: cursor - word.length,
        candidates: names.map((text) => ({ text, kind: "fn" })),
      };
    },
    history,
    suggest: true,
    initialText,
    signal: abort.signal,
  });
  initialText = "";
  if (result.kind === "eof") break;
  if (result.kind === "interrupt") console.log("interrupted");
  else if (result.kind === "aborted") {
    abort = new AbortController();
    initialText = result.text;
    console.log("aborted");
  } else await run(result.text);
}
Deno.exit(0);

async function run(text) {
  history.push(text);
  if (text.startsWith("print ")) {
    chores = JSON.parse(text.slice(6)).map((part) => () => editor.printAbove(part));
  } else if (text === "abort") chores = [() => abort.abort()];
  else if (text === "die") chores = [() => Deno.exit(3)];
  else if (text === "partial") editor.printAbove("no line end");
  else if (text === "ask") console.log(JSON.stringify([await editor.readKey("Sure? ", "yn")]));
  else if (text.startsWith("sh ")) {
    await new Deno.Command("sh", { args: ["-c", text.slice(3)], stdin: "inherit" }).spawn().status;
  } else if (text.length > 2000) console.log(`=> ${text.split("\n").length} lines`);
  else console.log(`=> ${JSON.stringify(text)}`);
}
