// What an evaluator does for the trial run of a saved file.
import type { TrialEvent, TrialSetup } from "../../shared/protocol/trial.ts";
import { shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { seededSource } from "./chance.ts";
import { realClock } from "./clock.ts";
import { moveServers } from "./trial_servers.ts";
import { setSqliteClock } from "./trial_sqlite.ts";
import { watchTimers } from "./trial_timers.ts";

const { construct } = Reflect;

/** Reports each denied permission, even one that is caught. Returns a function that stops this. */
function reportRefusals(report: (event: TrialEvent) => void): () => void {
  const parent = new Proxy(Error, {
    construct(target, args, type): object {
      report({ type: "refused", message: `${args[0]}` });
      return construct(target, args, type);
    },
  });
  Object.setPrototypeOf(Deno.errors.NotCapable, parent);
  return () => void Object.setPrototypeOf(Deno.errors.NotCapable, Error);
}

/** Deno keeps these on disk, and asks no permission for that. */
function refuseStores(): void {
  const refuse = (name: string) => (): never => {
    throw new Deno.errors.NotCapable(`Requires write access to ${name}`);
  };
  for (const key of ["openKv", "cron"]) if (key in Deno) Reflect.set(Deno, key, refuse(key));
}

/** Sets the conditions of one run, before any of the user's code. */
export function enterTrial(evaluator: Evaluator, setup: TrialSetup): void {
  const { file, channel } = evaluator;
  const { seed, frozenAt, shiftMs = 0, ports = [], loadsModules = false } = setup;
  const report = (seen: TrialEvent): void => shielded(() => channel.send({ type: "trial", seen }));
  file.conditions.hold(reportRefusals(report));
  if (setup.isHarmless) unshielded(refuseStores);
  if (setup.cwd) Deno.chdir(setup.cwd);
  const onMoved = (port: number): void => report({ type: "movedServer", port });
  if (ports.length > 0) unshielded(() => moveServers(ports, { withNode: loadsModules, onMoved }));
  if (seed === undefined) return;
  const elapsed = unshielded(() => watchTimers(report, () => file.current?.site));
  const clock = (): number =>
    (frozenAt === undefined ? realClock() : frozenAt + elapsed()) + shiftMs;
  file.conditions.useClock(clock);
  if (loadsModules) setSqliteClock(() => (report({ type: "sqliteClock" }), clock()));
  const random = seededSource(seed);
  let hasTold = false;
  file.conditions.useRandomSource(() => {
    // Many packages draw a number as they load, for a name that no value shows.
    hasTold ||= shielded(() => {
      const { runtime, site } = file.current ?? {};
      const statement = runtime?.unit.statements.find(({ start }) => start === site!.offset);
      if (!statement || statement.isImport) return false;
      report({ type: "random" });
      return true;
    });
    return setup.isMirrored ? ~random() >>> 0 : random();
  });
}
