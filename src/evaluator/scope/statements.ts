import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { DIRECTIVES } from "../../shared/code/directive_names.ts";
import { unshielded } from "../../shared/shield/shield.ts";
import { Halt, tidy } from "../errors/errors.ts";
import { observers } from "../observers.ts";
import type { Runtime } from "./runtime.ts";
import { NO_VALUE, type Scope } from "./scope.ts";
import type { Waits } from "../channel/waits.ts";

/** How a statement ended. */
export type Outcome =
  | { ok: true; hasValue: boolean; value: unknown; setsLast: boolean }
  | { ok: false; thrown: unknown };

/** irt's `skip`, once it is a global. A program or a helper may put its own in that place. */
export const builtIns: { skip?: unknown } = {};

/** The directive or `console` method that a statement calls, unless the user has hidden it. */
export function builtInCallee({ callee }: StatementInfo, scope: Scope): string | undefined {
  if (!callee) return undefined;
  const dot = callee.indexOf(".");
  const root = dot < 0 ? callee : callee.slice(0, dot);
  const name = root === "globalThis" ? callee.slice(dot + 1) : callee;
  if (!DIRECTIVES.has(name) && !name.startsWith("console.")) return undefined;
  if (name === "skip" && (globalThis as typeof builtIns).skip !== builtIns.skip) return undefined;
  return scope.declares(root) ? undefined : name;
}

/** Declares a unit's functions and `var` names ahead of their statements, as JavaScript does. */
export function hoist(runtime: Runtime): void {
  const { scope, unit, functions, hoisted } = runtime;
  unit.statements.forEach(({ kind, declares }, index) => {
    if (kind !== "function" || scope.cell(declares![0]).declared) return;
    const made = functions[index]() as [unknown];
    hoisted.set(index, made);
    scope.cell(declares![0]).let = made[0];
  });
  // The first statement declares its own, so that they go again if it throws.
  unit.statements.forEach(({ vars }, index) => {
    if (!vars || index === 0) return;
    for (const name of vars) {
      if (!scope.has(name) || (name === "skip" && !scope.declares(name))) {
        scope.cell(name).let = undefined;
      }
    }
  });
}

/** Runs one top-level statement, for a file and for the prompt alike. Async only if it awaits. */
export function runStatement(
  runtime: Runtime,
  index: number,
  { waits, nonSetting }: { waits: Waits; nonSetting: readonly string[] },
): Outcome | Promise<Outcome> {
  const { scope } = runtime;
  const info = runtime.unit.statements[index];
  const before = info.declares?.map((name) => scope.cell(name).save());
  const isBuiltIn = builtInCallee(info, scope) !== undefined;
  const { declarable } = scope;

  const succeed = (result: [unknown] | undefined): Outcome => {
    observers.ended?.();
    scope.declarable = declarable;
    if (info.kind === "function") scope.cell(info.declares![0]).let = result![0];
    const hasValue = result !== undefined && !isBuiltIn && info.kind !== "function" &&
      info.callee !== "" && result[0] !== NO_VALUE;
    const setsLast = hasValue && info.kind === "value" && !nonSetting.includes(info.callee!);
    if (setsLast) scope.last = result[0];
    scope.lastSite ??= { unit: runtime.unit.id, offset: info.start };
    return { ok: true, hasValue, value: result?.[0], setsLast };
  };
  const fail = (thrown: unknown): Outcome => {
    scope.declarable = declarable;
    info.declares?.forEach((name, at) => scope.cell(name).restore(before![at]));
    tidy(thrown);
    observers.ended?.({ thrown });
    if (thrown instanceof Halt) runtime.abandoned = true;
    else scope.lastError = thrown;
    return { ok: false, thrown };
  };

  try {
    scope.declarable = info.assigns;
    for (const name of info.vars ?? []) {
      const cell = scope.cell(name);
      if (!cell.save()?.writable) cell.let = cell.declared ? cell.v : undefined;
    }
    const run = info.args ? () => runtime.callWithData(info) : runtime.functions[index];
    const call = observers.call ? () => observers.call!(run) : run;
    // One of irt's own directives, given plain data, runs none of the user's code.
    const result = runtime.hoisted.get(index) ??
      (info.args && isBuiltIn ? call() : unshielded(call));
    if (!info.isAsync) return succeed(result as [unknown] | undefined);
    return waits.race(result).then(succeed, fail);
  } catch (thrown) {
    return fail(thrown);
  }
}
