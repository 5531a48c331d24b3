// The modules that any evaluator has had compiled. Files of a suite mostly import the same ones.
import { nextUnitId } from "../../../shared/code/script_names.ts";
import type { ModuleAnswer, ModuleSource } from "../../../shared/protocol/modules.ts";
import { compilerIdentity } from "../identity.ts";
import { cacheEntry } from "../../os/cache.ts";
import { ModuleCode, type StoredModule } from "./module_code.ts";

const answers = new Map<string, Promise<ModuleAnswer>>();

/** Each module, by its unit's number. */
export const storedModules = new Map<number, ModuleCode>();

async function compileOrRead(
  wanted: ModuleSource,
  isOpen: boolean,
  hasProbes: boolean,
): Promise<ModuleAnswer> {
  const { path, source, dialect, declaredAs } = wanted;
  const key = [await compilerIdentity(), /\.\w*$/.exec(path), dialect, declaredAs, isOpen, source];
  const entry = await cacheEntry<StoredModule>("modules", key);
  let stored = entry.read();
  if (!stored) {
    const made = await (await import("./compile_module.ts")).compileModule(wanted, isOpen);
    if ("fault" in made) return made;
    stored = made;
    if (!hasProbes) entry.write(made);
  }
  const unit = nextUnitId();
  storedModules.set(unit, new ModuleCode(path, source, stored));
  return { unit, module: stored.module, digest: entry.digest.slice(0, 16), hasProbes };
}

/** Compiles a module, unless the same text has been compiled in the same way before. One with probes stays off the disk. */
export function storeModule(
  wanted: ModuleSource,
  { isOpen = false, hasProbes = false } = {},
): Promise<ModuleAnswer> {
  const key = JSON.stringify([wanted, isOpen]);
  return answers.getOrInsertComputed(key, () => compileOrRead(wanted, isOpen, hasProbes));
}
