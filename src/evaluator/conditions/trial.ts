// What an evaluator does for the trial run of a saved file.
import type { TrialSetup } from "../../shared/protocol/trial.ts";
import { shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { seededDice } from "./chance.ts";
import { realClock } from "./clock.ts";

const { construct } = Reflect;

/** Tells of every refusal, since code that catches one goes on to make other values. */
function reportRefusals({ channel }: Evaluator): void {
  const parent = new Proxy(Error, {
    construct(target, args, type): object {
      shielded(() =>
        channel.send({ type: "trial", seen: { type: "refused", message: `${args[0]}` } })
      );
      return construct(target, args, type);
    },
  });
  Object.setPrototypeOf(Deno.errors.NotCapable, parent);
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
  const { frozenAt, shiftMs = 0 } = setup;
  reportRefusals(evaluator);
  if (setup.isHarmless) unshielded(refuseStores);
  if (setup.cwd) Deno.chdir(setup.cwd);
  file.conditions.useClock(() => (frozenAt ?? realClock()) + shiftMs);
  const dice = seededDice(setup.seed);
  let hasTold = false;
  file.conditions.useDice(() => {
    // Many a package draws a number as it loads, for a name that no value shows.
    hasTold ||= shielded(() => {
      const { runtime, site } = file.current ?? {};
      const statement = runtime?.unit.statements.find(({ start }) => start === site!.offset);
      if (!statement || statement.isImport) return false;
      channel.send({ type: "trial", seen: { type: "random" } });
      return true;
    });
    return setup.isMirrored ? ~dice() >>> 0 : dice();
  });
}
