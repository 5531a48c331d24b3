import { join } from "node:path";
import { ROOT, run } from "../build/run.ts";

/** What files do not share: a process (or a runner's nearest thing), their modules, or nothing. */
export type Isolation = "process" | "modules" | "none";

/** A test runner, and how the same checks are written for it. */
export interface Contender {
  name: string;
  /** The end of a test file's name. */
  suffix: string;
  header: string;
  check(title: string, call: string, expected: string): string;
  /** The flags for each way in which it can keep files apart. */
  isolation: Partial<Record<Isolation, string[]>>;
  command: string[];
  /** What its output holds when this many checks have passed. */
  proof(count: number): RegExp;
}

const PEER_FOLDER = join(ROOT, "dist", "bench-peers");
/** Where the other tools are installed. */
export const PEER_MODULES: string = join(PEER_FOLDER, "node_modules");

/** Bun's own package needs an install script, so this is the one that holds its executable. */
export const BUN = `@oven/bun-${Deno.build.os}-${Deno.build.arch.replace("x86_64", "x64")}`;

const NODE_ASSERT = 'import assert from "node:assert/strict";';

/** irt, as some command starts it. */
export function irtContender(name: string, command: string[]): Contender {
  return {
    name,
    suffix: ".irt",
    header: 'import { item } from "../item.ts";',
    check: (title, call, expected) => `desc("${title}");\n${call};\n_eql(${expected});`,
    isolation: { process: [], modules: ["--isolate=modules"], none: ["--no-isolate"] },
    command: [...command, "tests"],
    proof: (count) => new RegExp(`All ${count} TESTs are OK!`),
  };
}

/** The runner that the targets are set against. */
export const DENO_TEST: Contender = {
  name: "deno test",
  suffix: "_test.ts",
  header: `${NODE_ASSERT}\nimport { item } from "../item.ts";`,
  check: (title, call, expected) =>
    `Deno.test("${title}", () => assert.deepEqual(${call}, ${expected}));`,
  isolation: { process: [] },
  command: [Deno.execPath(), "test", "--no-check", "--parallel", "tests"],
  proof: (count) => new RegExp(`ok \\| ${count} passed \\| 0 failed`),
};

function expects(title: string, call: string, expected: string): string {
  return `test("${title}", () => expect(${call}).toStrictEqual(${expected}));`;
}

/** Installs the other runners from npm, once, and gives them with their versions in their names. */
export async function installPeers(): Promise<Contender[]> {
  Deno.mkdirSync(PEER_FOLDER, { recursive: true });
  const npm = Deno.build.os === "windows" ? "npm.cmd" : "npm";
  const packages = ["vitest", "tsx", "rxjs@7.8.2", "express@5.1.0", BUN];
  await run([npm, "install", "--prefix", PEER_FOLDER, "--prefer-offline", ...packages]);
  const versionOf = (name: string): string =>
    JSON.parse(Deno.readTextFileSync(join(PEER_MODULES, name, "package.json"))).version;
  return [{
    name: `node --test (${(await run(["node", "--version"])).trim()})`,
    // Older versions of Node cannot read TypeScript.
    suffix: ".test.mjs",
    header:
      `import { test } from "node:test";\n${NODE_ASSERT}\nimport { item } from "../item.mjs";`,
    check: (title, call, expected) =>
      `test("${title}", () => assert.deepEqual(${call}, ${expected}));`,
    isolation: { process: [] },
    command: ["node", "--test", "--test-reporter=tap"],
    proof: (count) => new RegExp(`# pass ${count}\\n# fail 0`),
  }, {
    name: `Vitest ${versionOf("vitest")}`,
    suffix: ".test.ts",
    header: 'import { item } from "../item.ts";',
    check: expects,
    isolation: { process: [], none: ["--no-isolate"] },
    command: ["node", join(PEER_MODULES, "vitest", "vitest.mjs"), "run", "--globals"],
    proof: (count) => new RegExp(`Tests +${count} passed`),
  }, {
    name: `bun test (${versionOf(BUN)})`,
    suffix: ".test.ts",
    header: 'import { expect, test } from "bun:test";\nimport { item } from "../item.ts";',
    check: expects,
    isolation: { process: ["--isolate"], none: [] },
    command: [join(PEER_MODULES, BUN, "bin", "bun"), "test"],
    proof: (count) => new RegExp(` ${count} pass\\n 0 fail`),
  }];
}
