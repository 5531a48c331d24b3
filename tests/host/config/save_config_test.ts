import assert from "node:assert/strict";
import { History } from "../../../src/host/config/history.ts";
import { HISTORY_MARKER } from "../../../src/host/config/history_block.ts";
import { initConfig } from "../../../src/host/config/init_config.ts";
import { saveConfig } from "../../../src/host/config/save_config.ts";
import {
  applySettings,
  defaultSettings,
  SETTING_KEYS,
} from "../../../src/shared/settings/settings.ts";
import { tempFolder } from "../../support/sandbox.ts";

const HISTORY = `${HISTORY_MARKER}\n//| "1"\n`;

Deno.test("saving patches one key and keeps every other byte", () => {
  using dir = tempFolder();
  for (
    const [before, after] of [
      [
        "export default { echo: /* a */ true as boolean, x }",
        "export default { echo: /* a */ false, x }",
      ],
      [
        "export default {\r\n\tx: 1 // one\r\n} as C",
        "export default {\r\n\tx: 1, // one\r\n\techo: false\r\n} as C",
      ],
      [
        "export default {\n  x,\n  // echo: true,\n};",
        "export default {\n  x,\n  // echo: true,\n  echo: false,\n};",
      ],
      ["export default { x: (1) };", "export default { x: (1), echo: false };"],
      ["export default {};", "export default {\n  echo: false,\n};"],
      [
        "const c = { echo }; export { c as default };",
        "const c = { echo: false }; export { c as default };",
      ],
      ["export default { echo: true, ...base };", "export default {  ...base, echo: false };"],
      ["// mine", "// mine\nexport default {\n  echo: false,\n};\n"],
      [HISTORY, `export default {\n  echo: false,\n};\n${HISTORY}`],
    ]
  ) {
    const path = dir.write("rc.ts", before);
    for (const _twice of [1, 2]) {
      saveConfig(path, { echo: false });
      assert.equal(dir.read("rc.ts"), after);
    }
  }
});

Deno.test("a file that cannot be patched is left alone", () => {
  using dir = tempFolder();
  for (
    const [text, message] of [["export default make();", /Add this yourself: echo: false/], [
      "\n{",
      /rc\.ts:2:2/,
    ]]
  ) {
    assert.throws(() => saveConfig(dir.write("rc.ts", text), { echo: false }), message);
    assert.equal(dir.read("rc.ts"), text);
  }
});

Deno.test("--init lists every key with a valid value, keeps history and never clobbers", async () => {
  using dir = tempFolder();
  const path = dir.write("rc.ts", HISTORY);
  initConfig(path);
  const text = dir.read("rc.ts");
  assert.deepEqual(History.open({ path, size: 5 }).entries, ["1"]);
  assert.throws(() => initConfig(path), /left as it is/);
  assert.equal(dir.read("rc.ts"), text);
  const uncommented = dir.write("all.js", text.replace(/^ {2}\/\/ (?=[a-z]\w+: )/gm, ""));
  const { default: data } = await import(`file://${uncommented}`);
  assert.deepEqual(Object.keys(data), Object.keys(SETTING_KEYS));
  assert.deepEqual(applySettings(defaultSettings(), data, { source: "rc" }), []);
});
