import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { KeyDecoder } from "../../../../src/host/terminal/line_editor/input/key_decoder.ts";

const encode = (text) => new TextEncoder().encode(text);

/** The keys of these chunks, with text as one key for each character. */
function decode(...chunks) {
  const decoder = new KeyDecoder();
  return [...chunks.flatMap((chunk) => decoder.push(chunk)), ...decoder.flush()]
    .flatMap(({ name, text }) => name === "text" ? [...text] : text ? `${name}:${text}` : name);
}

const ENCODINGS = {
  "home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"],
  "end": ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"],
  "delete": ["\x1b[3~"],
  "shift-delete": ["\x1b[3;2~"],
  "backspace": ["\x7f", "\b"],
  "ctrl-left": ["\x1b[1;5D", "\x1bOd"],
  "ctrl-delete": ["\x1b[3;5~", "\x1b[3^"],
  "alt-right": ["\x1b[1;3C", "\x1b[1;9C", "\x1b\x1b[C"],
  "alt-enter": ["\x1b\r"],
  "shift-enter": ["\x1b[13;2u", "\x1b[27;2;13~"],
  "shift-tab": ["\x1b[Z"],
  "ctrl-_": ["\x1f"],
  "alt-é": ["\x1bé"],
  "😀": ["😀"],
  "unknown": ["\x1b[15~", "\x1bOP", "\x1b[[A", "\x1b[<0;1;2M", "\x1b[I"],
  "position:12;7": ["\x1b[12;7R"],
  "paste:a\n\x1b[A\nb\t😀": ["\x1b[200~a\r\n\x1b[A\rb\t😀\x1b[201~"],
};
const PAIRS = Object.entries(ENCODINGS).flatMap(([name, all]) => all.map((text) => [name, text]));

Deno.test("each encoding gives its key", () => {
  for (const [name, text] of PAIRS) assert.deepEqual(decode(encode(text)), [name], name);
});

Deno.test("a lone Esc waits, and becomes a key when nothing follows", () => {
  const decoder = new KeyDecoder();
  assert.deepEqual(decoder.push(encode("\x1b")), []);
  assert.ok(decoder.isUndecided);
  assert.deepEqual(decoder.flush(), [{ name: "escape", text: "" }]);
});

Deno.test("Ctrl-C leaves a paste that never ends", () => {
  assert.deepEqual(decode(encode("\x1b[200~abc"), encode("\x03")), ["ctrl-c"]);
});

Deno.test("keys are the same wherever the bytes are split", async () => {
  const property = fc.property(fc.array(fc.constantFrom(...PAIRS)), fc.nat(6), (pairs, extra) => {
    const bytes = encode(pairs.map(([, text]) => text).join(""));
    const chunks = [];
    for (let at = 0; at < bytes.length; at += extra + 1) {
      chunks.push(bytes.slice(at, at + extra + 1));
    }
    assert.deepEqual(decode(...chunks), pairs.map(([name]) => name));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("after any bytes, text holds no control and the next key still arrives", async () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...encode("\x1b\x1b[[O200~;1u$")));
  const property = fc.property(fc.array(fc.array(byte, { maxLength: 20 })), (chunks) => {
    const decoder = new KeyDecoder();
    const keys = chunks.flatMap((chunk) => decoder.push(Uint8Array.from(chunk)));
    for (const { name, text } of [...keys, ...decoder.flush()]) {
      if (name === "text") assert.ok(text && [...text].every((char) => char >= " "));
    }
    assert.equal(decoder.push(encode("\x03")).at(-1).name, "ctrl-c");
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
