import { orUndefined } from "../../../shared/base/errors.ts";
import { decodeText } from "../../../shared/base/decode_text.ts";
import type { ModuleCounts } from "../../../shared/code/run_counts.ts";
import type { ModuleCode } from "../../compiler/modules/module_code.ts";
import { storedModules } from "../../compiler/modules/module_store.ts";
import { type FileCoverage, mapCounts } from "./map_counts.ts";
import { isUnderTest } from "./module_names.ts";

function isOnDisk({ path, source }: ModuleCode): boolean {
  return orUndefined(() => decodeText(Deno.readFileSync(path)).text === source) ?? false;
}

/** What has run of each of the project's own modules that has loaded, in the order of their paths. */
export async function coveredFiles(modules: ModuleCounts[]): Promise<FileCoverage[]> {
  const latest = new Map<string, [ModuleCode, ModuleCounts]>();
  for (const counts of modules.toSorted((a, b) => a.unit - b.unit)) {
    const code = storedModules.get(counts.unit);
    if (!code || !isUnderTest(code.path)) continue;
    // What an older text reached says nothing of the lines that are there now.
    const other = latest.get(code.path);
    if (!other || !isOnDisk(other[0])) latest.set(code.path, [code, counts]);
  }
  const files = await Promise.all(latest.values().map((each) => mapCounts(...each)));
  return files.flatMap((file) => file?.lines.length || file?.functions.length ? [file] : [])
    .sort((a, b) => a.path < b.path ? -1 : 1);
}
