import { isVariableName } from "../../shared/base/variable_names.ts";
import { missingExport, type ModuleExports } from "../modules/module_exports.ts";
import type { Origin, Scope } from "./scope.ts";

/** The local name and the exported name of an import. Null stands for the namespace. */
export type Binding = [local: string, exported: string | null];

/** The specifier of an import, and the URL of the file that has it. */
export type ImportSite = Omit<Origin, "exported">;

/** Declares imported names, which follow the module's exports. Returns those that it lacks. */
export function bindImports(
  scope: Scope,
  exports: ModuleExports,
  { specifier, from, bindings }: ImportSite & { bindings: Binding[] },
): string[] {
  const missing: string[] = [];
  for (const [local, exported] of bindings) {
    const cell = scope.cell(local);
    const found = exported === null ? exports.namespaceSlot : exports.lookUp(exported);
    if (found === "ambiguous") throw missingExport(specifier, exported!, found);
    scope.origins.set(local, { specifier, from, exported });
    if (typeof found === "object") cell.follow(() => found.value);
    else {
      // It may be a type, so it is an error only if it is used as a value.
      missing.push(exported!);
      cell.missingImport = (): never => {
        throw missingExport(specifier, exported!);
      };
      cell.follow(cell.missingImport);
    }
  }
  return missing;
}

/** Puts each of a module's named exports in scope. */
export function bindAll(scope: Scope, exports: ModuleExports, site: ImportSite): void {
  const names = Object.keys(exports.namespace).filter(isVariableName);
  bindImports(scope, exports, { ...site, bindings: names.map((name) => [name, name]) });
}
