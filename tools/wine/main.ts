// deno task test:windows [FILE...] [--filter TEXT]: runs tests on deno.exe, under Wine.
import { runTask } from "../build/run.ts";
import { startWine } from "./set_up.ts";

/** What fits in the time that the whole check can spare. */
const DEFAULT_TESTS = ["--parallel", "tests/e2e/"];

await runTask("test:windows", async () => {
  if (Deno.build.target !== "x86_64-unknown-linux-gnu") {
    return console.log("The tests under Wine are skipped: they need Linux x86-64.");
  }
  await using wine = await startWine();
  const tests = Deno.args.length > 0 ? Deno.args : DEFAULT_TESTS;
  Deno.exitCode = await wine.deno([
    "test",
    "-A",
    "--no-check",
    "--cached-only",
    "--preload=./tests/support/wine_preload.ts",
    ...tests,
  ]);
});
