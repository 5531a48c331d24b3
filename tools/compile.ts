// deno task compile [--target TRIPLE] [--output FILE] [--no-fallback]
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { displayPath } from "../src/shared/base/paths.ts";
import { messageOf, UserError } from "../src/shared/base/errors.ts";
import { RUNTIME_FLAGS } from "../src/shared/protocol/launch.ts";
import { bundleProgram } from "./build/bundle.ts";
import { ROOT, run, runTask, scratchFolder } from "./build/run.ts";
import { writeSelfExtracting } from "./build/self_extracting.ts";

/** Runs `deno compile`. If its runtime cannot be downloaded, gives the reason. */
async function denoCompile(
  folder: string,
  { target, output }: { target: string; output: string },
): Promise<string | undefined> {
  const options = [...RUNTIME_FLAGS, "--no-check", `--target=${target}`, `--output=${output}`];
  try {
    await run(
      [Deno.execPath(), "compile", ...options, "--include=program", "program/executable.js"],
      { cwd: folder },
    );
  } catch (error) {
    const url = /https:\S+denort-\S+\.zip/.exec(messageOf(error))?.[0];
    if (!url) throw error;
    return `Deno's runtime could not be downloaded from ${url}`;
  }
}

await runTask("compile", async () => {
  const { values } = parseArgs({
    args: Deno.args,
    options: {
      "target": { type: "string", default: Deno.build.target },
      "output": { type: "string" },
      "no-fallback": { type: "boolean" },
    },
  });
  const { target } = values;
  const name = target.includes("windows") ? "irt.exe" : "irt";
  const output = values.output
    ? resolve(Deno.env.get("INIT_CWD") ?? ".", values.output)
    : join(ROOT, "dist", name);
  using scratch = scratchFolder();
  await bundleProgram(join(scratch.path, "program"));
  // Deno will not write over a self-extracting file, and a failed build should leave the old one.
  const built = join(scratch.path, name);
  const obstacle = await denoCompile(scratch.path, { target, output: built });
  if (obstacle) {
    if (values["no-fallback"]) throw new UserError(obstacle);
    if (target !== Deno.build.target || Deno.build.os === "windows") {
      throw new UserError(
        `${obstacle}. A self-extracting file can be made only for the Linux or macOS system at hand`,
      );
    }
    console.log(`${obstacle}, so irt becomes a self-extracting file.`);
    await writeSelfExtracting(scratch.path, built);
  }
  Deno.mkdirSync(dirname(output), { recursive: true });
  // A rename, since the old file may be running.
  Deno.copyFileSync(built, `${output}.tmp`);
  Deno.renameSync(`${output}.tmp`, output);
  console.log(`Wrote ${displayPath(output)}`);
});
