import { join } from "node:path";
import { type Contender, DENO_TEST } from "./contenders.ts";
import { median, peakMemory, runTrial, type Trial } from "./measure.ts";
import { type Bench, milliseconds, printTable, ratio } from "./report.ts";

/** Some files of checks. */
export interface Work {
  files: number;
  checks: number;
  isolates: boolean;
}

const WORKS = {
  small: { title: "1 file, 10 checks (target: 1.00 ×)", files: 1, checks: 10 },
  long: { title: "1 file, 10,000 checks (target: 0.33 ×)", files: 1, checks: 10_000 },
  many: {
    title: "100 files of 20 checks (targets: 0.60 ×, and 0.10 × when not isolated)",
    files: 100,
    checks: 20,
  },
};

const FIRST_RUNS = 3;

/** Writes the work for a contender, with text that no cache has seen. */
export function trialOf(bench: Bench, contender: Contender, work: Work): Trial {
  const cwd = Deno.makeTempDirSync({ dir: bench.folder });
  const write = (name: string, text: string): void =>
    Deno.writeTextFileSync(join(cwd, name), `// ${crypto.randomUUID()}\n${text}\n`);
  const body = "{ return { id, name: `item ${id}`, price: id * 2 }; }";
  write("item.ts", `export function item(id: number) ${body}`);
  write("item.mjs", `export function item(id) ${body}`);
  Deno.mkdirSync(join(cwd, "tests"));
  for (let file = 0; file < work.files; file++) {
    const checks = Array.from({ length: work.checks }, (_, at) => {
      const id = file * work.checks + at;
      const expected = `{ id: ${id}, name: "item ${id}", price: ${id * 2} }`;
      return contender.check(`check ${id}`, `item(${id})`, expected);
    });
    write(`tests/file${file}${contender.suffix}`, [contender.header, ...checks].join("\n"));
  }
  const proof = contender.proof(work.files * work.checks);
  return { command: contender.command(work.isolates), cwd, env: bench.env, proof };
}

interface Entry {
  name: string;
  /** Gives a trial that has never run. */
  make(): Trial;
}

/** Runs the entries in turn, so that they share the machine's moods, and prints their figures. */
export async function compare(bench: Bench, title: string, entries: Entry[]): Promise<void> {
  const rows = entries.map((entry) => ({
    ...entry,
    trial: entry.make(),
    first: [] as number[],
    repeated: [] as number[],
  }));
  for (let round = 0; round < Math.min(FIRST_RUNS, bench.runs); round++) {
    for (const row of rows) row.first.push((await runTrial(row.trial = row.make())).ms);
  }
  for (let round = 0; round < bench.runs; round++) {
    for (const row of rows) row.repeated.push((await runTrial(row.trial)).ms);
  }
  const cells = [];
  for (const { name, trial, first, repeated } of rows) {
    const memory = await peakMemory(trial);
    cells.push([
      name,
      milliseconds(median(first)),
      ratio(median(first) / median(rows[0].first)),
      milliseconds(median(repeated)),
      ratio(median(repeated) / median(rows[0].repeated)),
      memory ? `${memory.toFixed(0)} MiB` : "",
    ]);
  }
  printTable(title, ["", "First run", "Ratio", "Repeated", "Ratio", "Peak memory"], cells);
}

/** irt beside the other test runners. */
export async function benchRunners(
  bench: Bench,
  name: keyof typeof WORKS,
  peers: Contender[],
): Promise<void> {
  const { title, files, checks } = WORKS[name];
  const entries = (contenders: Contender[], isolates: boolean): Entry[] =>
    contenders.map((contender) => ({
      name: contender.name + (isolates ? "" : ", not isolated"),
      make: () => trialOf(bench, contender, { files, checks, isolates }),
    }));
  const all = [DENO_TEST, ...bench.forms, ...peers];
  const sharing = files > 1 ? all.filter(({ alwaysIsolates }) => !alwaysIsolates) : [];
  await compare(bench, title, [...entries(all, true), ...entries(sharing, false)]);
}

/** irt beside `deno repl`. */
export async function benchStart(bench: Bench): Promise<void> {
  const consoles = [{ name: "deno repl", start: [Deno.execPath(), "repl"] }, ...bench.forms];
  await compare(
    { ...bench, runs: 4 * bench.runs },
    `Start, evaluate 1+1, exit (target: ${ratio(1.25)})`,
    consoles.map(({ name, start }) => ({
      name,
      make: () => ({
        command: start,
        cwd: Deno.makeTempDirSync({ dir: bench.folder }),
        env: bench.env,
        input: "1+1\n",
        proof: /(^|=> )2$/m,
      }),
    })),
  );
}
