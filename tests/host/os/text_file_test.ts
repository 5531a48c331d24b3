import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@5.0.1";
import { decodeText, encodeText } from "../../../src/shared/base/decode_text.ts";
import { UserError } from "../../../src/shared/base/errors.ts";
import { TextFile } from "../../../src/host/os/text_file.ts";
import { posixTest, runScript, startScript, tempFolder } from "../../support/sandbox.ts";

const TEXT = "const é = 1;\r\n// €\r\n";
const FORMS = {
  "utf-8": Buffer.from(TEXT),
  "utf-8-bom": Buffer.from(`\ufeff${TEXT}`),
  "utf-16le": Buffer.from(TEXT, "utf16le"),
  "utf-16le-bom": Buffer.from(`\ufeff${TEXT}`, "utf16le"),
  "utf-16be": Buffer.from(TEXT, "utf16le").swap16(),
  "utf-16be-bom": Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16(),
  "windows-1252": Buffer.from(TEXT.replace("€", "\x80"), "latin1"),
};

Deno.test("every encoding gives the same text, and a write changes only its own bytes", () => {
  using dir = tempFolder();
  for (const [encoding, bytes] of Object.entries(FORMS)) {
    const file = TextFile.read(dir.write("a.irt", bytes));
    assert.deepEqual([file.text, file.encoding, file.lineEnd], [TEXT, encoding, "\r\n"]);
    assert.equal(file.warning !== undefined, encoding === "windows-1252");
    file.write(TEXT.replace("1", "2"));
    assert.deepEqual(
      Buffer.from(Deno.readFileSync(file.path)),
      bytes.map((b) => b === 0x31 ? 0x32 : b),
    );
  }
  assert.deepEqual(dir.names(), ["a.irt"]);
});

Deno.test("any bytes are refused or come back exactly", () => {
  const mark = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]);
  let accepted = 0;
  fc.assert(
    fc.property(mark, mark, fc.uint8Array({ maxLength: 24 }), (a, b, body) => {
      const bytes = new Uint8Array([...a, ...b, ...body]);
      let decoded;
      try {
        decoded = decodeText(bytes);
      } catch (error) {
        return assert.ok(error instanceof UserError);
      }
      accepted++;
      assert.deepEqual(encodeText(decoded.text, decoded.encoding), bytes);
    }),
    { seed: 2, numRuns: 2000 },
  );
  assert.ok(accepted > 1000);
});

Deno.test("what cannot be read is refused by name", () => {
  using dir = tempFolder();
  assert.throws(() => TextFile.read(dir.path("no.irt")), /UserError: Cannot read .*no\.irt: /);
  assert.throws(() => TextFile.read(dir.root), /is a folder/);
  const png = dir.write("a.png", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"));
  assert.throws(() => TextFile.read(png), /a\.png: it holds binary data/);
  Deno.truncateSync(png, 32 * 1024 * 1024 + 1);
  assert.throws(() => TextFile.read(png), /limit of 32 MiB/);
});

Deno.test("a write that would lose something is refused", () => {
  using dir = tempFolder();
  const old = TextFile.read(dir.write("old.irt", FORMS["windows-1252"]));
  assert.throws(() => old.write("☂"), /Windows-1252 has no "☂"/);
  assert.throws(() => old.write("Ã©"), /would not read back/);
  const file = TextFile.read(dir.write("a.irt", "one"));
  assert.throws(() => file.write("\udc00"), /UTF-8 has no/);
  assert.equal(file.changedOnDisk(), false);
  dir.write("a.irt", "two");
  assert.throws(() => file.write("three"), /changed on disk/);
  assert.throws(() => TextFile.create(file.path, "four"), /already exists/);
  assert.deepEqual([dir.read("a.irt"), dir.names()], ["two", ["a.irt", "old.irt"]]);
});

Deno.test("create makes folders, follows a model, and replaces when asked", () => {
  using dir = tempFolder();
  const like = TextFile.read(dir.write("a.irt", FORMS["utf-16be-bom"]));
  const { path } = TextFile.create(dir.path("x/y/b.irt"), TEXT, { like });
  assert.deepEqual(Deno.readFileSync(path), Deno.readFileSync(like.path));
  TextFile.create(path, "new", { replace: true });
  assert.equal(dir.read("x/y/b.irt"), "new");
});

posixTest("a write keeps the mode and the symlink, and spares other hard links", () => {
  using dir = tempFolder();
  Deno.symlinkSync("real.irt", dir.path("link.irt"));
  const file = TextFile.create(dir.path("link.irt"), "one");
  Deno.chmodSync(file.path, 0o751);
  Deno.linkSync(dir.path("real.irt"), dir.path("backup.irt"));
  file.write("one");
  assert.equal(Deno.statSync(file.path).nlink, 2);
  file.write("two");
  assert.deepEqual([dir.read("real.irt"), dir.read("backup.irt")], ["two", "one"]);
  assert.ok(Deno.lstatSync(file.path).isSymlink);
  assert.equal(Deno.statSync(file.path).mode & 0o777, 0o751);
  Deno.chmodSync(file.path, 0o444);
  assert.throws(() => file.write("three"), /link\.irt: the file is read-only/);
});

posixTest("running out of space leaves the original whole", async () => {
  using dir = tempFolder();
  dir.write("a.irt", "original");
  const output = await runScript(
    ["host/os/text_file.ts"],
    `
    for (const method of ["write", "append"]) {
      try { irt.TextFile.read("a.irt")[method]("x".repeat(1e6)); } catch (e) { console.log(e.message); }
    }`,
    { cwd: dir.root, shell: "trap '' XFSZ; ulimit -f 200" },
  );
  assert.equal(output, "Cannot write a.irt: file too large\n".repeat(2));
  assert.deepEqual([dir.read("a.irt"), dir.names()], ["original", ["a.irt"]]);
});

Deno.test("a kill during writes leaves one whole version", async () => {
  using dir = tempFolder();
  dir.write("a.irt", "");
  const writer = startScript(
    ["host/os/text_file.ts"],
    `
    const file = irt.TextFile.read("a.irt");
    for (let i = 0;; i++) { file.write(String(i % 10).repeat(2e6)); console.log(i); }`,
    { cwd: dir.root },
  );
  await writer.until("2");
  await writer.kill();
  const text = dir.read("a.irt");
  assert.ok(text === text[0].repeat(2e6));
});
