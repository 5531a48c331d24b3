import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { Entry, Memory } from "../../../../src/host/terminal/line_editor/entry.ts";
import { handleKey } from "../../../../src/host/terminal/line_editor/handle_key.ts";
import { KeyDecoder } from "../../../../src/host/terminal/line_editor/input/key_decoder.ts";
import { Project } from "../../../support/irt.ts";

const history = ["let a = 1", "other", "let b = 2"];

/** Starts in normal mode with the cursor at `‸`. `⎋` is Esc, which a key may follow at once. */
function edit(before, keys) {
  const initialText = before.replace("‸", "");
  const options = { prompt: () => "", isComplete: () => true, history, initialText };
  const entry = new Entry({ ...options, editMode: "vi" }, new Memory());
  handleKey(entry, { name: "escape", text: "" });
  entry.buffer.moveTo(before.indexOf("‸"));
  const decoder = new KeyDecoder();
  let request;
  for (const chunk of keys.replaceAll("⎋", "\x1b").split(/(?<=\r)/)) {
    for (const key of [...decoder.push(new TextEncoder().encode(chunk)), ...decoder.flush()]) {
      request = handleKey(entry, key);
    }
  }
  const { text, cursor } = entry.buffer;
  return `${text.slice(0, cursor)}‸${text.slice(cursor)}${request ? ` (${request})` : ""}`;
}

Deno.test("vi's motions, operators, counts, repeats and searches", () => {
  const cases = [
    ["‸a.b c d", "3w", "a.b ‸c d"],
    ["‸a.b c d", "Wl$h", "a.b c‸ d"],
    ["‸one two", "ee", "one tw‸o"],
    ["one tw‸o", "ge", "on‸e two"],
    ["  a.b ‸c", "B", "  ‸a.b c"],
    ["  a ‸b", "0^", "  ‸a b"],
    ["‸a,b,c,d", "f,;;,", "a,b‸,c,d"],
    ["‸a,b,c", "t,;", "a,‸b,c"],
    ["‸f(a, (b))", "%", "f(a, (b)‸)"],
    ["‸😀👨‍👩‍👧b", "lx", "😀‸b"],
    ["‸a b c d e f", "2d2w", "‸e f"],
    ["‸a\nb", "dw", "‸\nb"],
    ["‸one two", "cwx⎋w.", "x ‸x"],
    ["‸a b c d e", "dw2.", "‸d e"],
    ["a ‸b, c)", "dt)", "a ‸)"],
    ["a b ‸c", "dFa", "‸c"],
    ['f("a ‸b", c)', 'ci"z⎋', 'f("‸z", c)'],
    ["f(a, [‸b])", "di(", "f(‸)"],
    ["a ‸bc d", "daw", "a ‸d"],
    ["‸a\nb\nc", "ddp", "b\n‸a\nc"],
    ["a\n‸b\nc", "dG", "‸a"],
    ["a\n‸b", "yykP", "‸b\na\nb"],
    ["‸ab", "xp", "b‸a"],
    ["‸abc", "2rx", "x‸xc"],
    ["‸abc", "5rx", "‸abc"],
    ["‸abc", "Rxy⎋", "x‸yc"],
    ["‸ab c", "2~wgUw", "AB ‸C"],
    ["‸a\n  b", "J", "a‸ b"],
    ["‸a", ">>", "  ‸a"],
    ["‸a", "3ix⎋", "xx‸xa"],
    ["‸a", "Ab⎋Ic⎋", "‸cab"],
    ["‸a", "ob⎋.", "a\nb\n‸b"],
    ["a ‸b c", "Cx y z⎋u", "a ‸b c"],
    ["‸a b c", "dwdwuu\x12", "‸b c"],
    ["‸a", "dfzqx", "‸"],
    ["‸", "kk", "othe‸r"],
    ["‸", "/let\r", "‸let b = 2"],
    ["‸", "/let\rn", "‸let a = 1"],
    ["‸", "/let\rnN\r", "‸let b = 2 (submit)"],
    ["‸a\nb", "i1⎋\r", "‸1a\nb (submit)"],
  ];
  for (const [before, keys, after] of cases) {
    assert.equal(edit(before, keys), after, JSON.stringify([before, keys]));
  }
});

Deno.test("whatever vi's keys change, u takes back", () => {
  const keys = fc.array(fc.constantFrom(...'hlwbeWB0$^%fFtT;,dcy<>gGuUxXsSDCYpPrRJ~iaIAoO.2("⎋'));
  fc.assert(
    fc.property(keys, (typed) => {
      const undone = edit('f(‸"é😀", [a])\n  b.c', `${typed.join("")}⎋⎋99u`);
      assert.equal(undone.replace("‸", ""), 'f("é😀", [a])\n  b.c');
    }),
    { seed: 16, numRuns: 500 },
  );
});

Deno.test("~/.inputrc turns vi's keys on, editMode overrules it, and the mode is shown", async () => {
  using project = new Project({
    "~/.inputrc": "$include ~/more\n$if Bash\nset editing-mode emacs\n$endif\n",
    "~/more": "set editing-mode vi\n",
  });
  await using terminal = await project.terminal();
  await terminal.waitFor("01 >>\n-- INSERT --");
  terminal.type("1 + 2\x1b");
  await terminal.waitFor("-- NORMAL --");
  terminal.type("0r5\r");
  await terminal.waitFor("01 >> 5 + 2\n   => 7\n02 >>\n-- INSERT --");
  terminal.type('conf editMode "emacs"\r');
  await terminal.waitFor((screen) => screen.endsWith("03 >>") && terminal.bracketedPaste);
});
