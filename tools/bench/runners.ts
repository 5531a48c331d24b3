import { join } from "node:path";
import { ROOT, run } from "../build/run.ts";
import {
  type Contender,
  DENO_TEST,
  irtContender,
  type Isolation,
  PEER_MODULES,
} from "./contenders.ts";
import { median, peakMemory, runTrial, type Trial } from "./measure.ts";
import { type Bench, milliseconds, printTable, ratio } from "./report.ts";

/** Some files of checks. */
export interface Work {
  files: number;
  checks: number;
  isolation: Isolation;
  /** Whether the tested module builds an Express application as it loads. */
  usesFramework?: boolean;
}

const WORKS = {
  small: { title: "1 file, 10 checks (target: 0.70 ×)", files: 1, checks: 10 },
  long: { title: "1 file, 10,000 checks (target: as 145cc10)", files: 1, checks: 10_000 },
  many: {
    title: "100 files of 20 checks (targets: 0.42 ×, and 0.10 × with --isolate modules)",
    files: 100,
    checks: 20,
  },
  framework: {
    title: "50 files that import Express",
    files: 50,
    checks: 20,
    usesFramework: true,
  },
};

const FRAMEWORK = `import express from "express";
export const app = express().get("/items/:id", (req, res) => res.json(item(+req.params.id)));`;
const LABELS = { process: "", modules: ", --isolate modules", none: ", not isolated" };

const FIRST_RUNS = 3;
const FIRST_RELEASE = "145cc10";

/** Writes the work for a contender, with text that no cache has seen. */
export function trialOf(bench: Bench, contender: Contender, work: Work): Trial {
  const cwd = Deno.makeTempDirSync({ dir: bench.folder });
  const write = (name: string, text: string): void =>
    Deno.writeTextFileSync(join(cwd, name), `// ${crypto.randomUUID()}\n${text}\n`);
  const body = "{ return { id, name: `item ${id}`, price: id * 2 }; }";
  const framework = work.usesFramework ? FRAMEWORK : "";
  write("item.ts", `${framework}\nexport function item(id: number) ${body}`);
  write("item.mjs", `${framework}\nexport function item(id) ${body}`);
  if (work.usesFramework) {
    Deno.writeTextFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    Deno.symlinkSync(PEER_MODULES, join(cwd, "node_modules"), { type: "junction" });
  }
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
  const command = [...contender.command, ...contender.isolation[work.isolation]!];
  return { command, cwd, env: bench.env, proof };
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
      milliseconds(median(repeated)),
      ratio(median(repeated) / median(rows[0].repeated)),
      memory ? `${memory.toFixed(0)} MiB` : "",
    ]);
  }
  printTable(title, ["", "First run", "Repeated", "Ratio", "Memory"], cells);
}

/** The executable of the first release, where the checkout has its history. */
async function firstRelease({ folder, env }: Bench): Promise<Contender[]> {
  const source = join(folder, FIRST_RELEASE), executable = join(source, "irt");
  try {
    await run(["git", "clone", "-q", "--no-checkout", ROOT, source]);
    await run(["git", "checkout", "-q", FIRST_RELEASE], { cwd: source });
  } catch {
    return [];
  }
  await run([Deno.execPath(), "run", "-A", "tools/compile.ts", "--output", executable], {
    cwd: source,
  });
  await run([executable], { cwd: folder, env });
  return [irtContender(`irt at ${FIRST_RELEASE}`, [executable])];
}

/** irt beside the other test runners. */
export async function benchRunners(
  bench: Bench,
  name: keyof typeof WORKS,
  peers: Contender[],
): Promise<void> {
  const { title, ...work } = WORKS[name];
  const [irt] = bench.forms;
  const all = "usesFramework" in work
    ? [...peers.filter(({ name }) => name.startsWith("Vitest")), irt]
    : [DENO_TEST, irt, ...name === "long" ? await firstRelease(bench) : [], ...peers];
  const ways: Isolation[] = work.files > 1 ? ["process", "modules", "none"] : ["process"];
  const entries = ways.flatMap((isolation) =>
    all.filter((contender) => isolation in contender.isolation).map((contender) => ({
      name: contender.name + LABELS[isolation],
      make: () => trialOf(bench, contender, { ...work, isolation }),
    }))
  );
  await compare(bench, title, entries);
}

/** irt beside `deno repl`. */
export async function benchStart(bench: Bench): Promise<void> {
  const consoles = [{ name: "deno repl", start: [Deno.execPath(), "repl"] }, ...bench.forms];
  await compare(
    { ...bench, runs: 4 * bench.runs },
    "Start, evaluate 1+1, exit",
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
