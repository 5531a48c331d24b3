// deno task test:windows [FILE...] [--filter=TEXT]: runs tests on deno.exe, under Wine.
import { dirname, join } from "node:path";
import { install } from "../../tests/packages/support.ts";
import { bundleProgram } from "../build/bundle.ts";
import { runTask, scratchFolder } from "../build/run.ts";
import { DRIVE_C, startWine, windowsPath } from "./set_up.ts";

/** What fits in the few minutes that the whole check can spare. */
const DEFAULT_TESTS = [
  "--parallel",
  ...["any_console", "command_line", "errors", "machines", "projects", "saving", "session"]
    .map((name) => `tests/e2e/${name}_test.ts`),
  "tests/evaluator/project/env_files_test.ts",
  "tests/host/commands/system_test.ts",
  "tests/host/cli/update_test.ts",
  "tests/library/",
  "tests/packages/packages_test.ts",
];
const TEST = [
  "test",
  "-A",
  "--no-check",
  "--cached-only",
  "--preload=./tests/support/wine_preload.ts",
];

await runTask("test:windows", async () => {
  if (Deno.build.target !== "x86_64-unknown-linux-gnu") {
    return console.log("The tests under Wine are skipped: they need Linux x86-64.");
  }
  const isFlag = (word: string): boolean => word.startsWith("-");
  const words = Deno.args.every(isFlag) ? [...DEFAULT_TESTS, ...Deno.args] : Deno.args;
  const { flags = [], plain, packages } = Object.groupBy(
    words,
    (word) => isFlag(word) ? "flags" : word.includes("tests/packages") ? "packages" : "plain",
  );
  // As in the quick suite, the tests start the bundle.
  using build = scratchFolder();
  await bundleProgram(build.path);
  await using wine = await startWine();
  const env = { IRT_ENTRY: windowsPath(join(build.path, "cli.js")) };
  // There is no npm under Wine, so the one here installs the packages' Windows builds.
  const installed = packages && dirname(install(DRIVE_C, ["--os=win32", "--cpu=x64"]));
  const statuses = await Promise.all([
    plain && wine.deno([...TEST, ...flags, ...plain], env),
    installed &&
    wine.deno([...TEST, ...flags, ...packages], { ...env, IRT_TEST_TEMP: windowsPath(installed) }),
  ]);
  Deno.exitCode = statuses.find(Boolean) || 0;
});
