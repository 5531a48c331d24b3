import assert from "node:assert/strict";
import { assertHas, assertPassed, Project, runFile, runSession } from "../../support/irt.ts";
import { enter, prompt } from "../../support/prompt.ts";

// Windows takes its zone from the system alone.
const ignore = Deno.build.os === "windows";

Deno.test(
  "freeze_time stops every clock, for modules too, and timers still fire",
  { ignore },
  async () => {
    const file = `
import { stamp } from "./stamp.ts"
const before = new Date()
7
freeze_time("2024-01-31T23:30:00Z", { zone: "Asia/Tokyo" })
_eql(7)
await new Promise((resolve) => setTimeout(resolve, 5))
[stamp(), new Date(), new Date().getHours(), Date().slice(0, 21), new Date(5).getTime()]
_eql([1706743800000, new Date("2024-01-31T23:30:00Z"), 8, "Thu Feb 01 2024 08:30", 5])
const { Now } = Temporal
[Now.instant(), Now.zonedDateTimeISO(), Now.plainDateTimeISO("UTC"), Now.plainDateISO(), Now.plainTimeISO()].map(String)
_eql(["2024-01-31T23:30:00Z", "2024-02-01T08:30:00+09:00[Asia/Tokyo]", "2024-01-31T23:30:00", "2024-02-01", "08:30:00"])
const format = new Intl.DateTimeFormat("en-US")
[format.format(), format.formatToParts()[0].value, format.format(0)]
_eql(["2/1/2024", "2", "1/1/1970"])
class Day extends Date {}
[before instanceof Date, before.constructor === Date, new Day() instanceof Day, +new Day(), Date.name]
_eql([true, true, true, 1706743800000, "Date"])
freeze_time(new Date(Date.now() + 1000))
[stamp(), Now.timeZoneId()]
_eql([1706743801000, "Asia/Tokyo"])
freeze_time("2024-06-01T12:00", { zone: "Europe/Paris" })
new Date()
_eql(new Date("2024-06-01T10:00:00Z"))
freeze_time(Temporal.Instant.fromEpochMilliseconds(9))
Date.now()
_eql(9)
freeze_time("soon")
_throws(/needs an instant/)
freeze_time(0, { zone: "Mars/Olympus" })
_throws(/needs a zone/)
freeze_time(0, "UTC")
_throws(/takes one option/)
seed_random(0.5)
_throws(/needs a whole number/)
`;
    assertPassed(await runFile(file, { "stamp.ts": "export const stamp = () => Date.now();" }), 12);
  },
);

Deno.test("a seed's sequence is the one that saved tests hold", async () => {
  const file = `
import { getRandomValues, randomUUID } from "node:crypto"
const draw = (uuid, fill) => [Math.random(), uuid(), [...fill(new Uint8Array(4))]]
const expected = [0.3946724931250869, "253f2af9-e1a1-4aa0-a8b4-d5e96245401e", [58, 79, 48, 225]]
seed_random(1)
draw(() => crypto.randomUUID(), (bytes) => crypto.getRandomValues(bytes))
_eql(expected)
seed_random(1)
draw(randomUUID, getRandomValues)
_eql(expected)
seed_random(-2)
Math.random() === expected[0]
_eql(false)
crypto.getRandomValues(new Float32Array(1))
_throws(DOMException)
`;
  assertPassed(await runFile(file), 4);
});

Deno.test(
  "the clock, the zone and the seed end with the file, in the same process",
  { ignore },
  async () => {
    using project = new Project({
      "node_modules/early/index.js": "exports.now = Date.now; exports.random = Math.random;",
      "package.json": "{}",
      "a.irt": `freeze_time(0, { zone: "Asia/Tokyo" })\nseed_random(1)\nimport { now } from "early"
console.log("pid", Deno.pid)\nnow()\n_eql(0)\ncrypto.randomUUID()\n`,
      "b.irt": `import { now, random } from "early"\nconsole.log("pid", Deno.pid)
[Date.now() > 1e12, now() > 1e12, Temporal.Now.timeZoneId(), Deno.env.get("TZ"), /native/.test(Math.random)]
_eql([true, true, "America/Lima", "America/Lima", true])\n`,
    });
    for (const flags of [["--no-isolate"], ["--isolate", "modules"]]) {
      const result = await project.run([".", "--jobs", "1", ...flags], {
        env: { TZ: "America/Lima" },
      });
      assertPassed(result, 2);
      assert.equal(new Set(result.output.match(/pid \d+/g)).size, 1, result.output);
    }
  },
);

Deno.test("undo takes back every kind of name, and a frozen clock", async () => {
  const declarations = [
    `import { join as k } from "node:path"`,
    `import * as k from "node:path"`,
    "class k {}",
    "@((c) => c) class k {}",
    "function k() {}",
    "enum k { A }",
    "namespace k { export const a = 1 }",
    "var k = 1",
  ];
  const { results, output } = await runSession([
    ...declarations.flatMap((each) => [each, "undo", `"is " + typeof k`]),
    "class K { static n = 1 }",
    "class K { static n = 2 }",
    "undo",
    `"n " + K.n`,
    "class k {}",
    "replay",
    "undo",
    `"is " + typeof k`,
    "freeze_time(0)",
    "undo",
    `"runs " + (Date.now() > 0)`,
  ]);
  assert.deepEqual(
    results.filter((each) => each.startsWith('"')),
    [...declarations.map(() => '"is undefined"'), '"n 1"', '"is undefined"', '"runs true"'],
    output,
  );
});

Deno.test("code finds the same about colour in a terminal as in CI", async () => {
  using project = new Project();
  await using terminal = await project.terminal();
  const entries = [
    `import { styleText } from "node:util"; import tty, { isatty } from "node:tty"`,
    `[styleText("red", "a"), Deno.noColor, Deno.stdout.isTerminal(), process.stdout.isTTY]`,
    "tt",
    `[tty.isatty(1), isatty(2), process.stderr.columns, process.env.NO_COLOR, process.env.FORCE_COLOR]`,
    "tt",
    "save t.irt",
  ];
  for (const [index, entry] of entries.entries()) await enter(terminal, index + 1, entry);
  await prompt(terminal, 7);
  assertHas(terminal.screen(), "It replays.");
  for (const env of [{ CI: "1", NO_COLOR: "1" }, { FORCE_COLOR: "1" }]) {
    const { code, output } = await project.run(["t.irt"], { env });
    assert.equal(code, 0, output);
  }
});
