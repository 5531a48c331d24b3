import assert from "node:assert/strict";
import { SETTING_KEYS } from "../../src/shared/settings/settings.ts";
import { DEFAULT_COLORS } from "../../src/shared/settings/colors.ts";

const TYPES = new URL("../../goodies/irt.d.ts", import.meta.url).href;
const ticks = (table: object) => Object.keys(table).map((key) => `${key}: true`).join(", ");
const examples = Object.entries(SETTING_KEYS)
  .map(([key, { example, initial }]) => `${key}: ${example ?? JSON.stringify(initial)}`);

const SAMPLE = `
import type { ColorRole, Config } from "${TYPES}";

export const everyKey: Record<keyof Config, true> = { ${ticks(SETTING_KEYS)} };
export const everyRole: Record<ColorRole, true> = { ${ticks(DEFAULT_COLORS)} };
export const examples: Config = { ${examples.join(",\n")} };
export default {
  commands: { hi: (name: string) => name, bye: { run() {}, help: "Leaves", aliases: ["b"] } },
  views: [[Date, (date: Date) => date.getTime()], [URL, { fields: ["host"], vertical: true }]],
  plugins: ["./a.ts", { module: "./b.ts", config: 1, onlyIf: () => true, notIf: false }],
  onSession: ({ mode }) => console.log(mode.length),
  sandbox: async () => () => {},
} satisfies Config;

desc("a test");
_eql({ id: _any(BigInt), name: _match(/a/), size: _near(1, 0.1), last: _.x + __[1] + _error });
_yaml_eql("a: 1");
_throws(RangeError);
insert_file("other.irt");
irt_at_exit(async () => {});
irt();
irt(binding);
export const now: string = capture(() => console.log(1));
export const later: Promise<string> = silence(async () => {}, "stderr");
export const stop = (): never => irt.break(1);

// @ts-expect-error: not a stream
capture(() => {}, "stdin");
// @ts-expect-error: not a pattern
_match("a");
// @ts-expect-error: not a number
export const wrong: Config = { tailSize: "10" };
`;

Deno.test("irt.d.ts accepts right uses, refuses wrong ones and matches the settings", async () => {
  const file = Deno.makeTempFileSync({ suffix: ".ts" });
  try {
    Deno.writeTextFileSync(file, SAMPLE);
    const args = ["check", "--no-config", file];
    const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
  } finally {
    Deno.removeSync(file);
  }
});
