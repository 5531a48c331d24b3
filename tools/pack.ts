// deno task pack [--output FOLDER]: the npm package, with the program already bundled. Deno strips
// no types under node_modules, so only this form of the package can be imported as a library.
import { cpSync, globSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { displayPath } from "../src/shared/base/paths.ts";
import { bundleProgram } from "./build/bundle.ts";
import { ROOT, run, runTask, scratchFolder } from "./build/run.ts";

const NPM = Deno.build.os === "windows" ? ["cmd", "/c", "npm"] : ["npm"];

await runTask("pack", async () => {
  const { values } = parseArgs({ args: Deno.args, options: { output: { type: "string" } } });
  const output = resolve(Deno.env.get("INIT_CWD") ?? ".", values.output ?? join(ROOT, "dist"));
  using scratch = scratchFolder();
  await bundleProgram(join(scratch.path, "lib"));
  const manifest = JSON.parse(Deno.readTextFileSync(join(ROOT, "package.json")));
  for (const part of [...manifest.files, ...globSync("{README.md,LICENSE}", { cwd: ROOT })]) {
    cpSync(join(ROOT, part), join(scratch.path, part), { recursive: true });
  }
  manifest.files.push("lib");
  manifest.exports["."] = { types: manifest.exports["."], default: "./lib/mod.js" };
  Deno.writeTextFileSync(join(scratch.path, "package.json"), JSON.stringify(manifest, null, 2));
  Deno.mkdirSync(output, { recursive: true });
  const name = await run([...NPM, "pack", "--silent", "--pack-destination", output], {
    cwd: scratch.path,
  });
  console.log(`Wrote ${displayPath(join(output, name.trim()))}`);
});
