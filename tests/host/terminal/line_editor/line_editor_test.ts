import assert from "node:assert/strict";
import { LineEditor } from "../../../../src/host/terminal/line_editor/line_editor.ts";

const OPTIONS = { prompt: () => ">> ", isComplete: () => true, history: [] };

/** An editor on a device that gives these chunks and then hangs up. */
function editorOn(...chunks) {
  const device = {
    isRaw: false,
    read: () => Promise.resolve(chunks.length ? new TextEncoder().encode(chunks.shift()) : null),
    write() {},
    setRaw: (isRaw) => device.isRaw = isRaw,
    size: () => ({ columns: 80, rows: 24 }),
    watchSize: () => () => {},
  };
  return { editor: new LineEditor({ color: true, device }), device };
}

Deno.test("a hang-up is the end of input, and submits nothing", async () => {
  const { editor, device } = editorOn("unfinished");
  assert.deepEqual(await editor.read(OPTIONS), { kind: "eof" });
  assert.equal(await editor.readKey("?", "y"), undefined);
  assert.equal(device.isRaw, false);
});

Deno.test("a callback that throws leaves the terminal cooked and the editor usable", async () => {
  const { editor, device } = editorOn("a\r", "b\t", "\r");
  const fail = () => assert.fail("broken");
  await assert.rejects(editor.read({ ...OPTIONS, isComplete: fail }), /broken/);
  assert.deepEqual([device.isRaw, editor.reading], [false, false]);
  const result = await editor.read({ ...OPTIONS, highlight: fail, complete: fail });
  assert.deepEqual(result, { kind: "entry", text: "b" });
});

Deno.test("the Enter after a one-key answer does not answer the next question", async () => {
  const { editor } = editorOn("y\r", "n");
  assert.deepEqual([await editor.readKey("?", "yn"), await editor.readKey("?", "yn")], ["y", "n"]);
});

Deno.test("a long burst is the same wherever the terminal splits it", async () => {
  const text = `{\n${"\tline\n".repeat(100)}  }`;
  const sent = `${text}\n`.replaceAll("\n", "\r\n");
  const options = { ...OPTIONS, isComplete: (text) => text.endsWith("}"), indentFor: () => 4 };
  for (let at = sent.length - 20; at < sent.length; at++) {
    const { editor } = editorOn(sent.slice(0, at), sent.slice(at));
    assert.deepEqual(await editor.read(options), { kind: "entry", text }, `split at ${at}`);
  }
});

Deno.test("restore ends a read at once, and may be called again", async () => {
  const { editor, device } = editorOn();
  const reading = editor.read({ ...OPTIONS, initialText: "draft" });
  assert.equal(device.isRaw, true);
  editor.restore();
  editor.restore();
  assert.equal(device.isRaw, false);
  assert.deepEqual(await reading, { kind: "aborted", text: "draft" });
});
