import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { findCachedPackage } from "../../src/shared/deno/caches.ts";
import { startTerminal, type Terminal } from "../../tests/support/terminal.ts";
import { median } from "./measure.ts";

const STARTS = 5;

const FILES = {
  "cart.ts":
    "/** Adds up a cart. */\nexport function total(prices: number[]): number { return 0 }\n",
  "package.json": '{ "dependencies": { "diff": "*" } }\n',
};

/** Each topic, and a text that its page must hold. */
const TOPICS = {
  builtInMs: ["[].flatMap", "Calls a defined callback function"],
  denoMs: ["Deno.readFile", "entire contents of a file"],
  ownMs: ["total", "Adds up a cart."],
  packageMs: ["diffLines", "treating each line as a token"],
} as const;

type Figures = Record<keyof typeof TOPICS, number>;

/**
 * Times `ri` in a real pseudo-terminal, from Enter to the next prompt below the right page. Each
 * figure is the median for the first `ri` of a new process with an empty cache, which has to start
 * the type service.
 */
export async function benchRi(
  command: string[],
  env: Record<string, string | undefined> = {},
): Promise<Figures> {
  const cwd = Deno.makeTempDirSync({ prefix: "irt_bench_" });
  try {
    for (const [name, text] of Object.entries(FILES)) Deno.writeTextFileSync(join(cwd, name), text);
    // A real package, and one that is already on this machine since irt depends on it.
    cpSync(findCachedPackage("diff")!, join(cwd, "node_modules/diff"), { recursive: true });
    const options = {
      cwd,
      env: { ...env, XDG_CACHE_HOME: cwd, XDG_STATE_HOME: cwd, IRTRC_PATH: join(cwd, "rc.ts") },
    };
    const figures: Record<string, number> = {};
    for (const [name, [topic, expected]] of Object.entries(TOPICS)) {
      const times: number[] = [];
      for (let count = 0; count < STARTS; count++) {
        rmSync(join(cwd, "irt", "docs"), { recursive: true, force: true });
        const [program, ...args] = command;
        await using terminal = startTerminal(program, args, { ...options, cols: 100, rows: 200 });
        times.push(await timeTopic(terminal, topic, expected));
      }
      figures[name] = median(times);
    }
    return figures as Figures;
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}

async function timeTopic(terminal: Terminal, topic: string, expected: string): Promise<number> {
  const prompt = (line: number): Promise<string> =>
    terminal.waitFor((screen) => screen.endsWith(`0${line} >>`) && terminal.bracketedPaste);
  await prompt(1);
  terminal.type('import { total } from "./cart.ts"; import { diffLines } from "diff"\r');
  await prompt(2);
  terminal.type(`ri ${topic}`);
  await terminal.waitFor(`02 >> ri ${topic}`);
  const start = performance.now();
  terminal.press("enter");
  const screen = await prompt(3);
  const time = performance.now() - start;
  if (!screen.includes(expected)) throw new Error(`ri ${topic} printed the wrong page:\n${screen}`);
  return time;
}
