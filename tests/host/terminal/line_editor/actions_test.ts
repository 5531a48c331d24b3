import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { CompletionMenu } from "../../../../src/host/terminal/line_editor/completion_menu.ts";
import { Entry, Memory } from "../../../../src/host/terminal/line_editor/entry.ts";
import { EntryView } from "../../../../src/host/terminal/line_editor/layout/entry_view.ts";
import { handleKey } from "../../../../src/host/terminal/line_editor/handle_key.ts";
import { KEYMAP } from "../../../../src/host/terminal/line_editor/keymap.ts";
import { createTheme } from "../../../../src/host/terminal/report/theme.ts";

const HISTORY = ["let a = 1", "f(\n  2,\n)", "let b = 2", "let b = 2", "Other 日本"];
const depth = (text) => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

function newEntry(initialText, more = {}) {
  return new Entry({
    prompt: () => ">> ",
    isComplete: (text) => depth(text) <= 0,
    indentFor: (text) => 2 * Math.max(0, depth(text)),
    history: HISTORY,
    initialText,
    ...more,
  }, new Memory());
}

/** `|` marks the cursor. A key in quotes is typed text. */
function edit(before, keys) {
  const entry = newEntry(before.replace("|", ""));
  entry.buffer.moveTo(before.indexOf("|"));
  let request;
  for (const name of keys.match(/'.*?'|\S+/g)) {
    const text = name.startsWith("'") ? name.slice(1, -1) : "";
    request = handleKey(entry, { name: text ? "text" : name, text });
  }
  const { text, cursor } = entry.buffer;
  return `${text.slice(0, cursor)}|${text.slice(cursor)}${request ? ` (${request})` : ""}`;
}

Deno.test("keys edit the entry", () => {
  const cases = [
    ["a👨‍👩‍👧|b", "backspace", "a|b"],
    ["|🇫🇷🇩🇪", "right delete", "🇫🇷|"],
    ["e\u0301|", "left", "|e\u0301"],
    ["a.bé_$ + c|", "alt-b alt-b", "a.|bé_$ + c"],
    ["|a.b", "alt-f alt-f", "a.b|"],
    ["x a.b|", "ctrl-w", "x |"],
    ["x a.b|", "alt-backspace alt-backspace ctrl-a ctrl-y", "a.b|x "],
    ["a|b\nc", "ctrl-k ctrl-k ctrl-e ctrl-y", "acb\n|"],
    ["a\nb|c", "ctrl-u ctrl-u", "a|c"],
    ["a b|", "ctrl-w left ctrl-u ctrl-y alt-y", "b| "],
    ["a😀|", "ctrl-t", "😀a|"],
    ["one, two|", "alt-t", "two, one|"],
    ["|ab CD ef", "alt-u alt-l alt-c", "AB cd Ef|"],
    ["|", "'a' 'b' ' ' 'c' ctrl-_", "ab|"],
    ["|", "'a' ' ' 'c' ctrl-_ ctrl-_ alt-_", "a|"],
    ["abcd|\n\n日本語", "down down", "abcd\n\n日本|語"],
    ["le|", "up up", "let a = 1|"],
    ["le|", "up up up down down", "le|"],
    ["|", "page-up page-up page-up page-up", "let a = 1|"],
    ["x |", "alt-. alt-.", "x 2|"],
    ["a|b", "enter", "a|b (submit)"],
    ["a|\nb", "enter", "a\n|\nb"],
    ["a|", "alt-enter", "a\n|"],
    ["{|}", "alt-enter", "{\n|}"],
    ["{|", "enter enter", "{\n\n  |"],
    ["{[|", "enter ']'", "{[\n  ]|"],
    ["{[\n  |", "']'", "{[\n  ]|"],
    ["{|", "enter '    own'", "{\n    own|"],
    ["  |", "tab", "    |"],
    ["    |", "backspace", "  |"],
    ["   a|", "shift-tab", " a|"],
    ["a|", "tab", "a| (complete)"],
    ["|a", "ctrl-d", "|"],
    ["|", "ctrl-d", "| (eof)"],
    ["|", "ctrl-r 'let' ctrl-r escape", "|let a = 1"],
    ["|", "ctrl-r 'let' ctrl-r ctrl-s ctrl-e", "let b = 2|"],
    ["|", "ctrl-r 'other' 'zz' backspace backspace enter", "|Other 日本 (submit)"],
    ["|", "ctrl-r 'f(' enter", "|f(\n  2,\n) (submit)"],
    ["mine|", "ctrl-r 'let' ctrl-g", "mine|"],
    ["mine|", "ctrl-r 'LET' enter", "mine|"],
  ];
  for (const [before, keys, after] of cases) assert.equal(edit(before, keys), after, keys);
});

Deno.test("any keys keep the cursor on a grapheme, the frame on the screen, and undo whole", async () => {
  const pieces = ["a", "let ", "{", "}", "  ", "日", "😀", "\u0301", "\u200d", "🇫", "☂️", "\u202e"];
  const key = fc.oneof(
    fc.constantFrom(...KEYMAP.keys(), "escape", "ctrl-g").map((name) => ({ name, text: "" })),
    fc.constantFrom("tab", "enter", "up", "left").map((name) => ({ name, text: "" })),
    fc.constantFrom(...pieces).map((text) => ({ name: "text", text })),
    fc.array(fc.constantFrom(...pieces, "\n", "\t", "\x1b[2J"))
      .map((parts) => ({ name: "paste", text: parts.join("") })),
  );
  const size = fc.record({
    columns: fc.integer({ min: 2, max: 30 }),
    rows: fc.integer({ min: 1, max: 6 }),
  });
  const segmenter = new Intl.Segmenter();
  const property = fc.property(
    fc.array(key, { maxLength: 50, size: "max" }),
    size,
    (keys, size) => {
      const entry = newEntry("start", { suggest: true });
      const { buffer } = entry;
      const view = new EntryView(entry, createTheme(false));
      for (const key of keys) {
        if (handleKey(entry, key) === "complete") {
          const candidates = ["xa", "x日本", "x\x07"].map((text) => ({ text }));
          entry.menu = CompletionMenu.open(buffer, { from: buffer.cursor, candidates });
        }
        const starts = [...segmenter.segment(buffer.text)].map(({ index }) => index);
        assert.ok(buffer.isAtEnd || starts.includes(buffer.cursor));
        assert.ok(buffer.text.isWellFormed());
        const { rows, cursor } = view.frame(size);
        assert.ok(rows.length <= size.rows && cursor.row >= 0 && cursor.row < rows.length);
        assert.ok(rows[cursor.row].text.startsWith(cursor.lead.text));
        assert.ok(cursor.lead.columns < size.columns);
        for (const { text, columns } of rows) {
          assert.doesNotMatch(text, /[\p{Cc}\u202e]/u);
          assert.ok(columns <= size.columns || [...segmenter.segment(text)].length === 1);
        }
      }
      for (let step = 0; step < 2 * keys.length; step++) buffer.undo();
      assert.equal(buffer.text, "start");
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
