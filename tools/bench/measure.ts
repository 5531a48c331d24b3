import { UserError } from "../../src/shared/base/errors.ts";

/** A command to measure, and the proof that it did its work. */
export interface Trial {
  command: string[];
  cwd: string;
  env: Record<string, string>;
  input?: string;
  /** What its output must hold. */
  proof: RegExp;
  status?: number;
}

/** The middle one of some numbers. */
export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs a trial, and throws unless it passes with its proof. `watch` is given its process id. */
export async function runTrial(
  { command: [program, ...args], cwd, env, input, proof, status = 0 }: Trial,
  watch?: (pid: number) => void,
): Promise<{ ms: number; output: string }> {
  const start = performance.now();
  const child = new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", ...env },
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  watch?.(child.pid);
  if (input !== undefined) new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  const ms = performance.now() - start;
  const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (code === status && proof.test(output)) return { ms, output };
  throw new UserError(`${[program, ...args].join(" ")} did not pass:\n${output.slice(-2000)}`);
}

/** The proportional set size of a process and all below it, in KiB. */
function treeMemory(pid: number): number {
  try {
    const own = /^Pss: +(\d+)/m.exec(Deno.readTextFileSync(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0;
    const children = [...Deno.readDirSync(`/proc/${pid}/task`)].flatMap(({ name }) =>
      Deno.readTextFileSync(`/proc/${pid}/task/${name}/children`).match(/\d+/g) ?? []
    );
    return children.reduce((sum, child) => sum + treeMemory(Number(child)), Number(own));
  } catch {
    return 0; // It has just ended.
  }
}

/** The most memory that a trial's processes hold together, in MiB. Only Linux can say. */
export async function peakMemory(trial: Trial): Promise<number | undefined> {
  if (Deno.build.os !== "linux") return undefined;
  let peak = 0;
  let sampler: ReturnType<typeof setInterval> | undefined;
  await runTrial(trial, (pid) => {
    sampler = setInterval(() => peak = Math.max(peak, treeMemory(pid)), 2);
  }).finally(() => clearInterval(sampler));
  return peak / 1024 || undefined;
}
