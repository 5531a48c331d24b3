// deno task bench [part…] [--runs N] [--no-peers]
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { UserError } from "../../src/shared/base/errors.ts";
import { ROOT, run, runTask, scratchFolder } from "../build/run.ts";
import { type Contender, installPeers, irtContender } from "./contenders.ts";
import { benchEditor } from "./editor.ts";
import { benchGrowth, benchLoops } from "./evaluation.ts";
import { benchMutants } from "./mutants.ts";
import { benchProject } from "./project.ts";
import { type Bench, milliseconds, printTable } from "./report.ts";
import { benchRi } from "./ri.ts";
import { benchRunners, benchStart } from "./runners.ts";
import { benchTypes } from "./types.ts";

async function benchConsole({ forms, env }: Bench): Promise<void> {
  const rows = [];
  for (const { name, start } of forms.slice(0, 1)) {
    const { keyPressMs, pasteMs } = await benchEditor(start, env);
    const { builtInMs, denoMs, ownMs, packageMs } = await benchRi(start, env);
    const times = [keyPressMs, pasteMs, builtInMs, denoMs, ownMs, packageMs];
    rows.push([name, ...times.map(milliseconds)]);
  }
  printTable(
    "At the prompt",
    ["", "Key", "Paste", "ri [].flatMap", "ri Deno.readFile", "ri, own", "ri, package"],
    rows,
  );
}

await runTask("bench", async () => {
  const { values, positionals } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: { "runs": { type: "string", default: "5" }, "no-peers": { type: "boolean" } },
  });
  let peers = values["no-peers"] ? [] : undefined as Contender[] | undefined;
  const against = (work: Parameters<typeof benchRunners>[1]) => async (bench: Bench) =>
    await benchRunners(bench, work, peers ??= await installPeers());
  const parts: Record<string, (bench: Bench) => Promise<void>> = {
    small: against("small"),
    long: against("long"),
    many: against("many"),
    framework: against("framework"),
    project: benchProject,
    mutants: benchMutants,
    start: benchStart,
    loops: benchLoops,
    growth: benchGrowth,
    console: benchConsole,
    types: benchTypes,
  };
  const unknown = positionals.find((name) => !Object.hasOwn(parts, name));
  if (unknown) {
    throw new UserError(`The parts are ${Object.keys(parts).join(", ")}, not ${unknown}`);
  }
  const runs = Number(values.runs);
  if (!(runs >= 1)) throw new UserError(`--runs takes a number from 1 up, not ${values.runs}`);

  using scratch = scratchFolder();
  const folder = scratch.path;
  const executable = join(folder, "bin", Deno.build.os === "windows" ? "irt.exe" : "irt");
  await run([Deno.execPath(), "run", "-A", join(ROOT, "tools/compile.ts"), "--output", executable]);
  const env = { IRTRC_PATH: join(folder, "rc.ts"), XDG_CACHE_HOME: folder, XDG_STATE_HOME: folder };
  // Deno's own cache would move with XDG_CACHE_HOME.
  const { denoDir } = JSON.parse(await run([Deno.execPath(), "info", "--json"]));
  Object.assign(env, { DENO_DIR: denoDir });
  const forms = Object.entries({
    "irt": [executable],
    "irt, from source": [Deno.execPath(), "run", "-A", "-q", join(ROOT, "cli.ts")],
  }).map(([name, start]) => ({ ...irtContender(name, start), start }));
  // Unpacking the executable, and Deno's compiling of irt itself, happen once for each install.
  for (const { start } of forms) await run(start, { cwd: folder, env });

  const machine = `${cpus().length} × ${cpus()[0].model}, ${Deno.build.target}`;
  console.log(`Deno ${Deno.version.deno} on ${machine}; medians of ${runs} runs`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
    await parts[name]({ folder, env, runs, forms });
  }
});
