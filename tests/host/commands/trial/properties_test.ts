// Whatever a session did, its saved file passes or `save` said that it would not. And the other way
// round: no alarm is false.
import assert from "node:assert/strict";
import { seededSource } from "../../../../src/evaluator/conditions/chance.ts";
import { Project } from "../../../support/irt.ts";

const SEEDS = Number(Deno.env.get("IRT_SESSIONS") ?? 8);
const START = ["const list = [1, 2, 3, 4, 5, 6]", "let n = 0"];
const HARMLESS = [
  ["list.push(n)"],
  ["n += 2", "tt"],
  ["[...list, n]", "tt"],
  ["class Box { n = n }", "new Box()", "tt"],
  ["null.x", "te"],
  ["nope()"],
  ["p list.length"],
  ["_", "tt"],
  [`import { join } from "node:path"`, "undo", "typeof join", "tt"],
  ["n = 100", "undo"],
  ["irt list", "this.length", "x"],
  ["irt()", "n++", "x"],
];
const HARMFUL = [
  ["p list.pop()"],
  ["list.push(9), null.x"],
  ["irt list", "this.reverse()", "x"],
  ["list.shift()", "undo"],
  ["rr", ...START],
  ["rr", "typeof n", "tt", ...START],
  ["undo"],
];

function sessionOf(seed: number) {
  const dice = seededSource(seed);
  const pick = <T>(items: T[]) => items[dice() % items.length];
  const moves = Array.from({ length: 8 }, () => pick(dice() % 6 === 0 ? HARMFUL : HARMLESS));
  return [...START, ...moves.flat(), "[list, n]", "tt"];
}

Deno.test("a saved file passes, unless save said that it would not", async () => {
  const verdicts = new Set<boolean>();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const isInFile = seed % 3 === 0;
    using project = new Project(isInFile ? { "t.irt": `"top"\nirt()\n_eql("top")\n` } : {});
    const { output } = await project.session(
      [...sessionOf(seed), "save t.irt"],
      isInFile ? ["-i", "t.irt"] : [],
    );
    const replay = await project.run(["t.irt"]);
    const story = `Seed ${seed}:\n${output}\n${replay.output}`;
    assert.equal(output.includes("It replays."), replay.code === 0, story);
    assert.equal(output.includes("will not replay"), replay.code !== 0, story);
    verdicts.add(replay.code === 0);
  }
  assert.equal(verdicts.size, 2, "The sessions must be of both kinds");
});
