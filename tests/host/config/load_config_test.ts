import assert from "node:assert/strict";
import { encodeText } from "../../../src/shared/base/decode_text.ts";
import { HISTORY_MARKER } from "../../../src/host/config/history_block.ts";
import { runScript, tempFolder } from "../../support/sandbox.ts";

/** Loads each file as the config, in one fresh process. */
async function load(files) {
  using dir = tempFolder();
  dir.write("size.ts", "export const size: number = 7;");
  for (const [name, content] of Object.entries(files)) {
    if (content !== null) dir.write(name, content);
  }
  const output = await runScript(
    ["host/config/load_config.ts"],
    `
    const configs = [];
    for (const name of ${JSON.stringify(Object.keys(files))}) {
      Deno.env.set("IRTRC_PATH", name);
      const config = await irt.loadConfig({ noRc: name === "skipped.ts" });
      configs.push({ ...config, ran: globalThis.ran, historyPath: config.historyPath?.slice(Deno.cwd().length + 1) });
    }
    console.log(JSON.stringify(configs));`,
    { cwd: dir.root },
  );
  return JSON.parse(output);
}

Deno.test("plain settings are read without running the file", async () => {
  const [missing, skipped, comments, plain, code] = await load({
    "missing.ts": null,
    "skipped.ts": "export default { tailSize: 1 }",
    "comments.ts": `/* mine */\n${HISTORY_MARKER}\n//| "1"\n/`,
    "plain.ts":
      'import type { C } from "x";\nexport default {\n  "tailSize": 2, historyFile: `h`,\n  ecoh: f(),\n  echo: 1,\n} satisfies C;',
    "code.ts": "globalThis.ran = true; export default { tailSize: 3, onSession() {} };",
  });
  for (const { settings, warnings, hasCode } of [missing, skipped, comments]) {
    assert.deepEqual([settings.tailSize, warnings, hasCode], [10, [], false]);
  }
  assert.deepEqual([missing.historyPath, skipped.historyPath, plain.historyPath], [
    "missing.ts",
    undefined,
    "h",
  ]);
  assert.deepEqual([plain.settings.tailSize, plain.hasCode], [2, false]);
  assert.deepEqual(plain.warnings, [
    'plain.ts:4: unknown setting "ecoh" (did you mean "echo"?)',
    "plain.ts:5: echo must be true or false, not 1",
  ]);
  assert.deepEqual([code.settings.tailSize, code.hasCode, code.ran], [3, true, undefined]);
});

Deno.test("computed settings are run in silence, in any encoding", async () => {
  const source = 'import { size } from "./size.ts";\r\nenum E { A }\r\nconsole.log("noise");\r\n' +
    'const c = { tailSize: 1, prompt: "é> " };\r\nc.tailSize = size as number;\r\nexport default c;';
  const configs = await load({
    "a.ts": source,
    "b.ts": encodeText(source, "utf-16le-bom"),
    "c.ts": encodeText(source, "utf-16be"),
    "d.ts": encodeText(source, "windows-1252"),
    "e.ts": `${source}\n${HISTORY_MARKER}\n/`,
    "f.ts": encodeText(source, "utf-8-bom"),
    "irtrc": source,
  });
  for (const { settings, hasCode, rcSource, warnings } of configs) {
    assert.deepEqual(warnings.filter((text) => !text.includes("Windows-1252")), []);
    assert.deepEqual([settings.tailSize, settings.prompt, hasCode, rcSource.trim()], [
      7,
      "é> ",
      true,
      source,
    ]);
  }
});

Deno.test("a broken file is reported with its line, and fails closed", async () => {
  const throwing = "type T = 1;\n\nnull.x;\nexport default { tailSize: 4, echo: !1 };";
  const [syntax, thrown, wide, exits, guarded, comment, typo] = await load({
    "syntax.ts": "export default {\n  tailSize: 1 2,\n};",
    "thrown.ts": throwing,
    "wide.ts": encodeText(throwing, "utf-16le-bom"),
    "exits.ts": "export default { echo: Deno.exit(3) };",
    "guarded.ts": 'export default { permissions: ["--allow-net"], historyFile: "h"',
    "comment.ts": "export default {\n  // permissions: [],\n",
    "typo.ts": 'export default { permissions: ["--deny-nte"] };',
  });
  assert.match(syntax.warnings.join(), /^syntax\.ts:2:15: SyntaxError/);
  assert.match(thrown.warnings.join(), /^thrown\.ts:3:\d+: TypeError/);
  assert.match(wide.warnings.join(), /^wide\.ts:3:\d+: TypeError/);
  assert.deepEqual([thrown.settings.tailSize, thrown.hasCode], [4, false]);
  assert.match(exits.warnings.join(), /cannot exit/);
  assert.deepEqual([guarded.settings.permissions, guarded.historyPath], [
    ["--restrict"],
    undefined,
  ]);
  assert.match(guarded.warnings[1], /using --restrict/);
  assert.deepEqual([comment.settings.permissions, typo.settings.permissions], [[], ["--restrict"]]);
});
