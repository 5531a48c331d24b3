import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { encodeText } from "../../../src/shared/base/decode_text.ts";
import { History } from "../../../src/host/config/history.ts";
import {
  entryLine,
  HISTORY_MARKER,
  readHistoryBlock,
  trimHistory,
} from "../../../src/host/config/history_block.ts";
import { saveConfig } from "../../../src/host/config/save_config.ts";
import { parseModule } from "../../../src/host/compiler/syntax/parser.ts";
import { TextFile } from "../../../src/host/os/text_file.ts";
import { posixTest, startScript, tempFolder } from "../../support/sandbox.ts";

const USER = "// café\nexport default { tailSize: 3 };";
const AWKWARD = [
  "*/ x /*",
  "a\u2028b()\u2029",
  "a\rb\nc\r\n",
  "\0",
  "//# sourceMappingURL=x",
  "// @ts-nocheck",
  '/// <reference path="x" />',
  HISTORY_MARKER,
  "`${x}`",
  "\\",
  "\\/",
  "☂\udc00",
  '"',
];
const open = (path, size = 1000) => History.open({ path, size, onWarning: assert.fail });

Deno.test("any entry comes back whole, in any encoding, and stays a comment", async () => {
  using dir = tempFolder();
  for (const encoding of ["windows-1252", "utf-16be-bom", "utf-8"]) {
    const path = dir.write("rc.ts", encodeText(USER, encoding));
    const history = open(path);
    for (const entry of [...AWKWARD, " secret", "", "last", "last"]) history.add(entry);
    assert.deepEqual(open(path).entries, [...AWKWARD, "last"]);
    const { text } = TextFile.read(path);
    assert.ok(text.startsWith(`${USER}\n`));
    assert.equal(parseModule(text).body.length, 1);
    assert.doesNotMatch(text, /sourceMappingURL=|@ts-|<reference|\*\/|`|\$\{/);
  }
  assert.deepEqual((await import(`file://${dir.path("rc.ts")}`)).default, { tailSize: 3 });
});

Deno.test("an entry cannot close a comment or template that the user left open", () => {
  using dir = tempFolder();
  for (const user of ["/* open", "const a = `open"]) {
    const history = open(dir.write("rc.ts", user));
    for (const entry of ["*/ run() //", "`; run() //", "${run()}"]) history.add(entry);
    assert.throws(() => parseModule(dir.read("rc.ts")), /Unterminated|Unexpected end/);
  }
});

Deno.test("a last line torn at any byte costs only its own entry", () => {
  using dir = tempFolder();
  const whole = `${USER}\n\n${HISTORY_MARKER}\n${entryLine("one")}\n`;
  const line = entryLine("twö");
  for (let length = 0; length < line.length; length++) {
    const path = dir.write("rc.ts", whole + line.slice(0, length));
    open(path).add("three");
    assert.deepEqual(open(path).entries, ["one", "three"]);
    assert.equal(parseModule(dir.read("rc.ts")).body.length, 1);
  }
});

Deno.test("trimming drops old entries and nothing of the user's, even below the block", () => {
  using dir = tempFolder();
  const lookAlike = `export const sample = \`\n${HISTORY_MARKER}\n//| "mine"\n\`;\n`;
  const history = open(dir.write("rc.ts", lookAlike), 3);
  history.add("first");
  Deno.writeTextFileSync(dir.path("rc.ts"), "export const below = 1;", { append: true });
  for (let i = 0; i < 20; i++) history.add(`entry ${i}`);
  const text = dir.read("rc.ts");
  assert.ok(text.startsWith(lookAlike) && text.includes("\nexport const below = 1;\n"));
  assert.ok(!text.includes("first") && readHistoryBlock(text).entries.length <= 6);
  assert.deepEqual(open(dir.path("rc.ts"), 3).entries, ["entry 17", "entry 18", "entry 19"]);
});

Deno.test("fuzz: the block reader takes any text, and trimming keeps the user's lines", () => {
  const anyText = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom(...AWKWARD));
  const line = fc.oneof(
    anyText,
    anyText.map(entryLine),
    fc.tuple(anyText, fc.nat(12)).map(([text, length]) => entryLine(text).slice(0, length)),
    fc.constantFrom(HISTORY_MARKER, '//| "a" + 1', "//| 5", "code();"),
  );
  const userLines = (text) =>
    text.split(/[\r\n]+/).filter((l) => l && !l.startsWith('//| "') && !'//| "'.startsWith(l));
  fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom("\n", "\r\n", "\r"),
      anyText,
      (lines, end, entry) => {
        const text = lines.join(end);
        const { entries } = readHistoryBlock(text);
        const trimmed = trimHistory(text, { entries: 2, length: Infinity });
        assert.deepEqual(userLines(trimmed), userLines(text));
        assert.deepEqual(readHistoryBlock(trimmed).entries.slice(-2), entries.slice(-2));
        const added = [text, HISTORY_MARKER, entryLine(entry)].join(end);
        assert.deepEqual(readHistoryBlock(added).entries, [...entries, entry]);
      },
    ),
    { seed: 3, numRuns: 2000 },
  );
});

posixTest("the file is private, made only when needed, and a failure warns once", () => {
  using dir = tempFolder();
  open(dir.path("none"), 0).add("1");
  open("/dev/null").add("1");
  const warnings = [];
  const path = dir.path("rc.ts");
  const history = History.open({ path, size: 9, onWarning: (text) => warnings.push(text) });
  assert.deepEqual(dir.names(), []);
  history.add("1");
  assert.equal(Deno.statSync(path).mode & 0o777, 0o600);
  Deno.chmodSync(path, 0o400);
  history.add("2");
  history.add("3");
  assert.deepEqual([warnings.length, open(path).entries, history.entries], [1, ["1"], [
    "1",
    "2",
    "3",
  ]]);
  Deno.chmodSync(path, 0o600);
  history.add("4");
  assert.deepEqual(open(path).entries, ["1", "2", "3", "4"]);
});

posixTest("a missing home is not created", async () => {
  using dir = tempFolder();
  const output = await startScript(
    ["host/config/history.ts"],
    `
    const history = irt.History.open({ path: "~/.irtrc.ts", size: 9, onWarning: console.log });
    history.add("1"); history.add("2");`,
    { env: { HOME: dir.path("missing") } },
  ).finish();
  assert.match(output, /^History is not being saved\..*home folder does not exist\n$/);
  assert.deepEqual(dir.names(), []);
});

posixTest(
  "twenty writers, some killed, lose no finished entry and none of the user's text",
  async () => {
    using dir = tempFolder();
    const user = USER.replaceAll("\n", "\r\n");
    // Old entries nearly fill the file, so that it is trimmed while the writers race.
    const old = Array.from({ length: 900 }, (_, i) => entryLine(`old ${i}`));
    dir.write(
      "real.ts",
      encodeText([user, HISTORY_MARKER, ...old, ""].join("\r\n"), "utf-16le-bom"),
    );
    const path = dir.path("rc.ts");
    Deno.symlinkSync("real.ts", path);
    const writers = Array.from({ length: 20 }, (_, id) =>
      startScript(
        ["host/config/history.ts"],
        `
    const history = irt.History.open({ path: "rc.ts", size: 500, onWarning: console.log });
    console.log("ready");
    Deno.stdin.readSync(new Uint8Array(1));
    for (let i = 0; i < 15; i++) { history.add("${id} é " + i); console.log("${id} é " + i); }
    if (${id % 4 === 0}) for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
        { cwd: dir.root },
      ));
    await Promise.all(writers.map((writer) => writer.until("ready")));
    await Promise.all(writers.map((writer) => writer.go()));
    await writers[1].until("é 1");
    saveConfig(path, { tailSize: 4 });
    const outputs = await Promise.all(writers.map(async (writer, id) => {
      if (id % 4 !== 0) return await writer.finish();
      await writer.until("é 2");
      return await writer.kill();
    }));
    const finished = outputs.flatMap((output) => output.trim().split("\n").slice(1));
    const { text, encoding } = TextFile.read(dir.path("real.ts"));
    const { entries, tailStart } = readHistoryBlock(text);
    assert.ok(finished.length >= 240 && !entries.includes("old 0"));
    assert.deepEqual(finished.filter((entry) => !entries.includes(entry)), []);
    assert.equal(new Set(entries).size, entries.length);
    assert.deepEqual([text.slice(0, tailStart), encoding], [
      `${user.replace("3", "4")}\r\n`,
      "utf-16le-bom",
    ]);
    assert.doesNotMatch(text, /[^\r]\n/);
    assert.ok(Deno.lstatSync(path).isSymlink);
  },
);

Deno.test("the user's edits between entries are kept", () => {
  using dir = tempFolder();
  const history = open(dir.write("rc.ts", USER));
  history.add("one");
  Deno.renameSync(dir.write("new.ts", `// edited\n${dir.read("rc.ts")}`), dir.path("rc.ts"));
  history.add("two");
  assert.ok(dir.read("rc.ts").startsWith(`// edited\n${USER}\n`));
  assert.deepEqual(open(dir.path("rc.ts")).entries, ["one", "two"]);
});
