import assert from "node:assert/strict";
import { formatPrompt, resultMarker, resultSuffix } from "../../../src/host/config/prompts.ts";
import {
  applySettings,
  defaultSettings,
  SETTING_KEYS,
} from "../../../src/shared/settings/settings.ts";

function apply(data, project = false) {
  const settings = defaultSettings();
  return { settings, warnings: applySettings(settings, data, { source: "rc", project }) };
}

Deno.test("bad values are skipped with a reason, and the rest apply", () => {
  const { settings, warnings } = apply({
    tailSize: -1,
    colors: { result: "bold gren" },
    prompt: "simpel",
    toString: 1,
    echo: false,
  });
  assert.deepEqual(settings, { ...defaultSettings(), echo: false });
  assert.deepEqual(warnings, [
    "rc: tailSize must be a whole number, 0 or more, not -1",
    'rc: colors has no colour "gren" (did you mean "green"?)',
    'rc: unknown setting "toString"',
    'rc: prompt has no mode "simpel" (did you mean "simple"?)',
  ]);
});

Deno.test("a project cannot set permissions, programs or history", () => {
  const keys = Object.keys(SETTING_KEYS).filter((key) =>
    /Command$|^history|^permissions/.test(key)
  );
  const data = Object.fromEntries(
    keys.map((key) => [key, { permissions: ["-A"], historySize: 1 }[key] ?? "x"]),
  );
  const { settings, warnings } = apply({ ...data, prompt: "simple" }, true);
  assert.deepEqual([settings, warnings.length], [{ ...defaultSettings(), prompt: "simple" }, 9]);
});

Deno.test("permissions become flags, and a bad value restricts", () => {
  const flags = (permissions) => apply({ permissions }).settings.permissions;
  assert.deepEqual(flags({ net: ["a", "b"], write: true, run: [], env: false, read: "x,y" }), [
    "--restrict",
    "--allow-net=a,b",
    "--allow-write",
    "--deny-env",
    "--allow-read=x,,y",
  ]);
  assert.deepEqual(flags(["--deny-net=a"]), ["--deny-net=a"]);
  for (const bad of [["--inspect"], ["--allow-net="], { nett: true }, "none", null]) {
    assert.deepEqual(flags(bad), ["--restrict"]);
  }
});

Deno.test("prompt modes and formats", () => {
  const shown = (data, line = 1) => {
    const { settings, warnings } = apply(data);
    assert.deepEqual(warnings, []);
    return [
      formatPrompt(settings, { kind: "first", line }),
      formatPrompt(settings, { kind: "continue", line, indent: 2 }),
      formatPrompt(settings, { kind: "continue", line, literal: "`" }),
      resultMarker(settings, true, line),
      resultMarker(settings, false, line) + resultSuffix(settings),
    ].join("|");
  };
  assert.equal(shown({}), "01 >> |01 .. |01 .. |   => |   #> ");
  assert.equal(shown({}, 100), "100 >> |100 .. |100 .. |    => |    #> ");
  assert.equal(shown({ prompt: "simple" }), ">> |?> |`> |=> |#> ");
  assert.equal(shown({ prompt: "INF_RUBY" }), "irt(main):001> ||||");
  assert.equal(shown({ prompt: "%3n%%n%-2i%q" }), "  1%n0 %q|  1%n2 %q|  1%n0 %q|=> |#> ");
  const prompts = {
    mine: { PROMPT_I: "%N> ", PROMPT_C: "%i* ", PROMPT_S: null, RETURN: "[%s]\n" },
  };
  assert.equal(shown({ prompt: "mine", prompts }), "irt> |2* ||[|[]");
});

Deno.test("the manual names every setting", () => {
  const manual = Deno.readTextFileSync(new URL("../../../docs/configuration.md", import.meta.url));
  assert.deepEqual(Object.keys(SETTING_KEYS).filter((key) => !manual.includes(`| \`${key}\``)), []);
});
