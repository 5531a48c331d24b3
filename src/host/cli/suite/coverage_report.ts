import { dirname } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/user_error.ts";
import type { ModuleCounts } from "../../../shared/code/run_counts.ts";
import type { Host } from "../host.ts";
import { coverageTable } from "../../run/coverage/coverage_view.ts";
import { coveredFiles } from "../../run/coverage/covered_files.ts";
import { toLcov } from "../../run/coverage/lcov.ts";
import { realTarget, replaceAtomically } from "../../os/atomic_write.ts";
import { fileText } from "../../terminal/report/problem_view.ts";

/** Prints the table of `--coverage`, and writes its tracefile. */
export async function reportCoverage(
  { printer, theme }: Host,
  modules: ModuleCounts[],
  path: string,
): Promise<void> {
  const files = await coveredFiles(modules);
  printer.line(`\n${coverageTable(files, theme, printer.columns)}`);
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    const bytes = new TextEncoder().encode(toLcov(files));
    Deno.openSync(path, { append: true, create: true }).close();
    replaceAtomically(realTarget(path), bytes);
  } catch (error) {
    if (error instanceof UserError) throw error;
    const cause = (error as Error).message.replace(/ \(os error.*/, "");
    throw new UserError(`${fileText(path)} could not be written: ${cause}`);
  }
}
