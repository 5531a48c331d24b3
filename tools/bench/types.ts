import { projectWithPackages } from "../../tests/packages/support.ts";
import { enter, prompt } from "../../tests/support/prompt.ts";
import { startTerminal, type Terminal } from "../../tests/support/terminal.ts";
import { median } from "./measure.ts";
import { type Bench, milliseconds, printTable } from "./report.ts";

const MODULES = 100;
const LATER_ANSWERS = 15;
const KEYS = 60;
const KEY_INTERVAL_MS = 30;

/** Modules that each have a zod schema, and one that exports them all. */
function modules(): Record<string, string> {
  const numbers = Array.from({ length: MODULES }, (_, index) => index);
  const model = (n: number): [string, string] => [
    `src/model${n}.ts`,
    `import { z } from "zod";
export const Schema${n} = z.object({ id: z.number(), field${n}Name: z.string(), tags: z.array(z.string()) });
/** Reads model ${n}. */
export function read${n}(data: unknown) { return Schema${n}.parse(data); }`,
  ];
  const index = numbers.map((n) => `export * from "./model${n}.ts";`).join("\n");
  return { ...Object.fromEntries(numbers.map(model)), "src/mod.ts": index };
}

/** The time from sending keys to seeing a text. */
async function timed(terminal: Terminal, keys: string, expected: string): Promise<number> {
  const start = performance.now();
  terminal.type(keys);
  await terminal.waitFor(expected);
  return performance.now() - start;
}

/** Times a completion that only the types can give, typed and completed at once. */
async function timeAnswer(terminal: Terminal, n: number): Promise<number> {
  const call = `app.read${n}({}).field${n}`;
  const time = await timed(terminal, `${call}\t`, `${call}Name`);
  terminal.press("ctrl-u");
  await prompt(terminal, 2);
  return time;
}

/** Times keys that are typed inside a call, the first of which starts the service. */
async function timeKeys(terminal: Terminal): Promise<number[]> {
  const times = [];
  terminal.type("app.read1(");
  for (let count = 1; count <= KEYS; count++) {
    await new Promise((resolve) => setTimeout(resolve, KEY_INTERVAL_MS));
    times.push(await timed(terminal, "x", `(${"x".repeat(count)}`));
  }
  await terminal.waitFor("read1(data: unknown)");
  return times;
}

/** Times the type service in a real pseudo-terminal, in a project with zod and many modules. */
export async function benchTypes({ forms, env, runs }: Bench): Promise<void> {
  using project = projectWithPackages(modules());
  const rows = [];
  for (const { name, start: [program, ...args] } of forms.slice(0, 1)) {
    const inSession = async (use: (terminal: Terminal) => Promise<unknown>): Promise<void> => {
      await using terminal = startTerminal(program, args, { cwd: project.dir, env, cols: 120 });
      await enter(terminal, 1, 'import * as app from "./src/mod.ts"');
      await prompt(terminal, 2);
      await use(terminal);
    };
    const [first, later, keys, slowest]: number[][] = [[], [], [], []];
    for (let run = 0; run < runs; run++) {
      await inSession(async (terminal) => {
        first.push(await timeAnswer(terminal, 0));
        for (let n = 1; n <= LATER_ANSWERS; n++) later.push(await timeAnswer(terminal, n));
      });
      await inSession(async (terminal) => {
        const times = await timeKeys(terminal);
        keys.push(...times);
        slowest.push(Math.max(...times));
      });
    }
    rows.push([name, ...[first, later, keys, slowest].map(median).map(milliseconds)]);
  }
  printTable(
    "Types, with zod and 100 modules (targets: first 2 s, later 100 ms, a key 16 ms)",
    ["", "First answer", "Later answers", "Key, as the service starts", "Slowest such key"],
    rows,
  );
}
