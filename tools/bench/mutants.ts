import { join } from "node:path";
import { ROOT, run } from "../build/run.ts";
import { median, runTrial, type Trial } from "./measure.ts";
import { type Bench, milliseconds, printTable, ratio } from "./report.ts";

const FOLDER = join(ROOT, "dist", "bench-stryker");
const PACKAGES = [
  "@stryker-mutator/core@9",
  "@stryker-mutator/vitest-runner@9",
  "vitest@3",
  "ms@2.1.3",
];

/** The arguments of each call of `ms`, and its result. */
const CHECKS = [
  ['"100"', 100],
  ['"1.5s"', 1500],
  ['"2 minutes"', 120_000],
  ['"-3h"', -10_800_000],
  ['"2 days"', 172_800_000],
  ['"1w"', 604_800_000],
  ['"1y"', 31_557_600_000],
  ["500", '"500ms"'],
  ["60000", '"1m"'],
  ["-7200000", '"-2h"'],
  ["1000, { long: true }", '"1 second"'],
  ["180000, { long: true }", '"3 minutes"'],
  ["259200000, { long: true }", '"3 days"'],
];

/** `--mutate` beside Stryker with Vitest, on the same module and the same checks. */
export async function benchMutants({ folder, env, runs, forms }: Bench): Promise<void> {
  const npm = Deno.build.os === "windows" ? "npm.cmd" : "npm";
  Deno.mkdirSync(FOLDER, { recursive: true });
  await run([npm, "install", "--prefix", FOLDER, "--prefer-offline", ...PACKAGES]);
  const modules = join(FOLDER, "node_modules"), cwd = Deno.makeTempDirSync({ dir: folder });
  const read = (path: string): string => Deno.readTextFileSync(join(modules, path));
  const versionOf = (name: string): string => JSON.parse(read(`${name}/package.json`)).version;
  const tests = (format: (call: string, expected: unknown) => string): string =>
    `import ms from "./ms.js";\n${
      CHECKS.map(([args, value]) => format(`ms(${args})`, value)).join("\n")
    }`;
  const files = {
    "package.json": '{ "type": "module" }',
    "ms.js": read("ms/index.js").replace("module.exports =", "export default"),
    "ms.irt": tests((call, expected) => `${call};\n_eql(${expected});`),
    "ms.test.js": 'import { expect, test } from "vitest";\n' +
      tests((call, expected) => `test(\`${call}\`, () => expect(${call}).toBe(${expected}));`),
    "stryker.config.json": JSON.stringify({
      testRunner: "vitest",
      mutate: ["ms.js"],
      reporters: ["clear-text"],
    }),
  };
  for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(join(cwd, name), text);
  Deno.symlinkSync(modules, join(cwd, "node_modules"), { type: "junction" });
  const entries: [string, Omit<Trial, "cwd" | "env">][] = [
    [`Stryker ${versionOf("@stryker-mutator/core")}, Vitest ${versionOf("vitest")}`, {
      command: ["node", join(modules, "@stryker-mutator/core/bin/stryker.js"), "run"],
      proof: /with (\d+) mutant[^]*All files/,
    }],
    ...forms.map(({ name, start }): (typeof entries)[number] => [name, {
      command: [...start, "--mutate", "ms.js", "ms.irt"],
      proof: /Caught \d+ of (\d+) mutants/,
      status: 1,
    }]),
  ];
  const rows = entries.map(([name]) => ({ name, mutants: 0, times: [] as number[] }));
  for (let round = 0; round < Math.min(3, runs); round++) {
    for (const [at, [, trial]] of entries.entries()) {
      const { ms, output } = await runTrial({ ...trial, cwd, env });
      rows[at].mutants = Number(trial.proof.exec(output)![1]);
      rows[at].times.push(ms);
    }
  }
  const each = ({ times, mutants }: (typeof rows)[number]): number => median(times) / mutants;
  printTable(
    `The mutants of ms 2, under ${CHECKS.length} checks (target: 0.15 ×)`,
    ["", "Mutants", "Time", "For each", "Ratio"],
    rows.map((row) => [
      row.name,
      String(row.mutants),
      milliseconds(median(row.times)),
      milliseconds(each(row)),
      ratio(each(row) / each(rows[0])),
    ]),
  );
}
