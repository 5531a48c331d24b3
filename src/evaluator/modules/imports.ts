import { isVariableName } from "../../shared/base/variable_names.ts";
import type { Namespace } from "../deno_internals.ts";
import type { Origin, Scope } from "../scope/scope.ts";
import { missingExport, wholeOf } from "./namespaces.ts";

/** The local name and the exported name of an import; null stands for the whole namespace. */
export type Binding = [local: string, exported: string | null];

/** Declares imported names, which follow the module's exports. Returns those that it lacks. */
export function bindImports(
  scope: Scope,
  namespace: Namespace,
  { specifier, from, bindings }: Omit<Origin, "exported"> & { bindings: Binding[] },
): string[] {
  const missing: string[] = [];
  const whole = wholeOf(namespace);
  for (const [local, exported] of bindings) {
    const cell = scope.cell(local);
    scope.origins.set(local, { specifier, from, exported, whole });
    if (exported === null) cell.const = whole;
    else if (exported in namespace) cell.follow(() => namespace[exported]);
    else {
      // It may be a type, which only a use of it as a value can disprove.
      missing.push(exported);
      cell.missingImport = (): never => {
        throw missingExport(specifier, exported);
      };
      cell.follow(cell.missingImport);
    }
  }
  return missing;
}

/** Puts each of a module's named exports in scope. */
export function bindAll(
  scope: Scope,
  namespace: Namespace,
  origin: Omit<Origin, "exported">,
): void {
  const names = Object.keys(namespace).filter(isVariableName);
  bindImports(scope, namespace, { ...origin, bindings: names.map((name) => [name, name]) });
}
