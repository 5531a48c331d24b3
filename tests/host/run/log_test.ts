import assert from "node:assert/strict";
import { Log } from "../../../src/host/run/log.ts";

const END = { source: undefined, offset: 0, side: "end", mainIndex: 0 };
const step = (text, more = {}) => ({ kind: "code", text, line: 1, folder: "/", ...more });
const texts = (items) => items.map(({ text }) => text);

function logOf(...steps) {
  const log = new Log();
  for (const each of steps) log.record(END, each);
  return log;
}

Deno.test("steps are grouped by the place at which they were recorded", () => {
  const log = logOf(step("a"), step("b"));
  log.record({ ...END, side: "after", offset: 5 }, step("c"));
  log.record({ ...END }, step("d"));
  assert.deepEqual(log.blocks.map(({ steps }) => texts(steps)), [["a", "b"], ["c"], ["d"]]);
});

Deno.test("only statements that no file holds are unsaved work", () => {
  const log = logOf(
    step("saved", { saved: "current" }),
    step("mended", { kind: "test", saved: "outdated" }),
    step("look", { isLook: true }),
    step("// note", { kind: "comment" }),
    step("desc", { kind: "description" }),
    step("new"),
  );
  assert.deepEqual(texts(log.unsaved), ["mended", "new"]);
});

Deno.test("what was left out keeps its place as steps come, go and move", () => {
  const [a, b, c, note] = [step("a"), step("b"), step("c"), step("d", { kind: "description" })];
  const log = logOf(a);
  log.leaveOut({ text: "pop()", reason: "it threw", changesState: true });
  for (const each of [b, note]) log.record(END, each);
  const before = () => [a, b, c].map((each) => log.leftOutBefore(each).length);
  log.insertAfter(undefined, [c]);
  assert.deepEqual([texts(log.steps), before()], [["c", "a", "b", "d"], [0, 1, 0]]);
  log.reorder((steps) => [note, ...steps.slice(0, -1)]);
  assert.deepEqual(before(), [0, 1, 0]);
  log.remove([c]);
  assert.deepEqual([texts(log.steps), before().slice(0, 2)], [["d", "a", "b"], [0, 1]]);
  log.record(END, step("pop()\n_throws()", { kind: "test" }));
  assert.deepEqual(log.leftOut, []);
});
