import { countOf } from "../../../shared/base/text.ts";
import { UserError } from "../../../shared/base/errors.ts";
import type { ModuleCounts } from "../../../shared/code/run_counts.ts";
import { dialectOf } from "../../../shared/modules/dialect.ts";
import { Tsconfigs } from "../../../shared/modules/tsconfig.ts";
import { storedModules, storeModule } from "../../compiler/modules/module_store.ts";
import { TextFile } from "../../os/text_file.ts";
import { findModules } from "../../run/coverage/module_names.ts";
import type { Host } from "../host.ts";
import { coverageTable } from "../../run/coverage/coverage_view.ts";
import { coveredFiles } from "../../run/coverage/covered_files.ts";
import { toLcov } from "../../run/coverage/lcov.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import { writeAtomically } from "../../os/atomic_write.ts";

/** Compiles the included modules that no test has loaded, so that they count. None of them runs. */
async function unloadedModules(host: Host, loaded: ModuleCounts[]): Promise<ModuleCounts[]> {
  const known = new Set(loaded.map(({ unit }) => storedModules.get(unit)?.path));
  const tsconfigs = new Tsconfigs(host.optionsFor().startup.project.tsconfig);
  const modules: ModuleCounts[] = [];
  for (const path of findModules(host.settings.coverageInclude, "--coverage-include")) {
    if (known.has(path)) continue;
    const source = TextFile.read(path).text, dialect = dialectOf(tsconfigs.governing(path));
    const answer = await storeModule({ path, source, dialect });
    if ("unit" in answer) modules.push({ unit: answer.unit, changes: [] });
    else {
      const place = lineText({ file: path, ...answer.fault });
      host.warn(`${place} is not counted: ${answer.fault.message}`);
    }
  }
  return modules;
}

/** Prints the table of `--coverage`, and writes its tracefile. Returns whether the minimum is met. */
export async function reportCoverage(
  host: Host,
  modules: ModuleCounts[],
  path: string,
): Promise<boolean> {
  const { printer, theme, settings: { coverageMin } } = host;
  const files = await coveredFiles([...modules, ...await unloadedModules(host, modules)]);
  printer.line(`\n${coverageTable(files, theme, printer.columns)}`);
  try {
    writeAtomically(path, toLcov(files));
  } catch (error) {
    const cause = (error as Error).message.replace(/ \(os error.*/, "");
    throw new UserError(`${shownPath(path)} could not be written: ${cause}`);
  }
  const lines = files.flatMap((file) => file.lines);
  const reached = lines.filter(({ count }) => count > 0).length;
  if (coverageMin === 0) return true;
  if (lines.length > 0 && 100 * reached >= coverageMin * lines.length) return true;
  const share = `The tests reach ${reached} of ${countOf(lines.length, "line")}`;
  host.print(`${share}, which is below the minimum of ${coverageMin}%.`, "error");
  return false;
}
