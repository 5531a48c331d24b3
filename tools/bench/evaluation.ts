import { join } from "node:path";
import { median, peakMemory, runTrial, type Trial } from "./measure.ts";
import { type Bench, milliseconds, printTable, ratio } from "./report.ts";
import { trialOf } from "./runners.ts";

/** What each loop declares first, and its body. */
const LOOPS: Record<string, [setUp: string, body: string]> = {
  "Integer arithmetic": ["", "total = (total + i * step) | 0"],
  "Floating point": ["", "total += Math.sqrt(i) * step"],
  "Calling a session function": [
    "function mix(a, b) { return (a ^ b) + step }",
    "total = mix(total, i) | 0",
  ],
  "Reading an array": ["const items = [3, 1, 4, 1]", "total = (total + items[i & 3]) | 0"],
};

function fileTrial(bench: Bench, command: string[], name: string, text: string): Trial {
  const cwd = Deno.makeTempDirSync({ dir: bench.folder });
  Deno.writeTextFileSync(join(cwd, name), text);
  return { command: [...command, name], cwd, env: bench.env, proof: /./ };
}

/** A hot loop over session variables, in a file and at the prompt, beside plain Deno. */
export async function benchLoops(bench: Bench): Promise<void> {
  const { start } = bench.forms[0];
  const rows = [];
  for (const [title, [setUp, body]] of Object.entries(LOOPS)) {
    const code = `let total = 0, step = 3;\n${setUp};\nconst began = performance.now();\n` +
      `for (let i = 0; i < 2e8; i++) ${body};\n` +
      "console.log(`took ${performance.now() - began} for ${total}`);\n";
    const plain = fileTrial(bench, [Deno.execPath(), "run"], "loop.js", code);
    const trials = [plain, fileTrial(bench, start, "loop.irt", code), {
      ...plain,
      command: start,
      input: code,
    }];
    const times: number[][] = trials.map(() => []);
    let proof = /^took ([\d.]+) for (\S+)$/m;
    for (let round = 0; round < bench.runs; round++) {
      for (const [at, trial] of trials.entries()) {
        const [, ms, total] = proof.exec((await runTrial({ ...trial, proof })).output)!;
        proof = new RegExp(`^took ([\\d.]+) for (${RegExp.escape(total)})$`, "m");
        times[at].push(Number(ms));
      }
    }
    const [base, ...others] = times.map(median);
    rows.push([title, milliseconds(base), ...others.map((time) => ratio(time / base))]);
  }
  printTable(
    "A loop of 200 million turns",
    ["", "deno run", "In a file", "At the prompt"],
    rows,
  );
}

function statements(count: number): string {
  const lines = Array.from({ length: count }, (_, at) => `const v${at + 1} = v${at} + 1`);
  return `const v0 = 0\n${lines.join("\n")}\n_eql(${count})\n// ${crypto.randomUUID()}\n`;
}

/** How time and memory grow with ten times the work. Every run is a first run. */
export async function benchGrowth(bench: Bench): Promise<void> {
  const [irt] = bench.forms;
  const diff = (size: number): Trial => ({
    ...fileTrial(
      bench,
      irt.start,
      "diff.irt",
      `Array.from({ length: ${size} }, (_, i) => "a" + i)\n` +
        `_eql(Array.from({ length: ${size} }, (_, i) => "b" + i))`,
    ),
    proof: /1 DIFF/,
    status: 1,
  });
  const kinds: [string, number, (size: number) => Trial][] = [
    ["Statements in a file", 5000, (size) => ({
      ...fileTrial(bench, irt.start, "long.irt", statements(size)),
      proof: /The TEST is OK!/,
    })],
    [
      "Checks in a file",
      10_000,
      (checks) => trialOf(bench, irt, { files: 1, checks, isolation: "process" }),
    ],
    [
      "Isolated files",
      20,
      (files) => trialOf(bench, irt, { files, checks: 20, isolation: "process" }),
    ],
    [
      "Files that share evaluators",
      100,
      (files) => trialOf(bench, irt, { files, checks: 20, isolation: "none" }),
    ],
    ["Items in a diff of unrelated arrays", 5000, diff],
  ];
  const rows = [];
  for (const [title, size, make] of kinds) {
    const figures = [];
    for (const count of [size, 10 * size]) {
      const times = [];
      for (let round = 0; round < 3; round++) times.push((await runTrial(make(count))).ms);
      figures.push({ count, ms: median(times), memory: await peakMemory(make(count)) ?? NaN });
    }
    const [small, large] = figures;
    rows.push([
      title,
      ...figures.map(({ count, ms }) => `${count.toLocaleString("en")} in ${milliseconds(ms)}`),
      ratio(large.ms / small.ms),
      ratio(large.memory / small.memory),
    ]);
  }
  printTable("Ten times the work", ["", "Small", "Large", "Time", "Memory"], rows);
}
