import { UserError } from "../../shared/base/errors.ts";
import { shield } from "../../shared/shield/shield.ts";
import { isCalledByUnit } from "../errors/stack_traces.ts";

const REFUSAL = "irt does not run Deno.test or node:test tests. " +
  "Write the check here with _eql, or move the test to a file for deno test.";

function refusing<T extends object>(register: T): T {
  return new Proxy(register, {
    apply: shield((target, receiver, args) => {
      // A module may hold tests of its own, which importing it is not meant to run.
      if (isCalledByUnit()) throw new UserError(REFUSAL);
      return Reflect.apply(target as () => unknown, receiver, args);
    }),
    get(target, key): unknown {
      const member = Reflect.get(target, key);
      return key === "only" || key === "ignore" || key === "each" ? refusing(member!) : member;
    },
  });
}

/** Outside `deno test`, a test would be silently ignored, so it is made an error. `node:test` goes through this too. */
export function refuseOtherRunners(): void {
  Object.assign(Deno, { test: refusing(Deno.test) });
}
