import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import { isError } from "../../shared/deno/native_types.ts";
import { toTree } from "../../shared/value/to_tree.ts";
import { copyValue } from "../effects/copy_value.ts";
import { Halt, thrownText } from "../errors/errors.ts";
import { errorDetails } from "./error_details.ts";

const textOf = (value: unknown): string | undefined =>
  orUndefined(() => JSON.stringify(toTree(value).tree));

/** The input as the call left it, if the call changed it and did not return it. */
function change(input: unknown, own: unknown, result?: unknown): object {
  const changed = own === result ? input : copyValue(own);
  return changed === input || textOf(changed) === textOf(input) ? {} : { changed };
}

function failure(thrown: unknown): object {
  if (thrown instanceof Halt) throw thrown;
  if (!isError(thrown)) return { thrown };
  const details = errorDetails(thrown);
  const saysMore = Reflect.ownKeys(details).length > 1 || details.class !== thrown.name;
  return { error: thrownText(thrown), ...saysMore && { details } };
}

/**
 * `try_each`: a row for each input, with the function's result or error. The calls are made in turn,
 * and the list is a promise if any of them returns one.
 */
export function tryEach(fn: unknown, given: unknown): object[] | Promise<object[]> {
  const isList = typeof given === "object" && Symbol.iterator in Object(given);
  if (typeof fn !== "function" || !isList) {
    throw new UserError('try_each needs a function and a list, as in try_each(parse, ["1", ""])');
  }
  const inputs = [...given as Iterable<unknown>], rows: object[] = [];
  const spreads = fn.length !== 1 && inputs.every(Array.isArray);
  const run = (): object[] | Promise<object[]> => {
    while (rows.length < inputs.length) {
      const own = inputs[rows.length], input = copyValue(own);
      const pass = (result: unknown): number =>
        rows.push({ input, result: copyValue(result), ...change(input, own, result) });
      const fail = (thrown: unknown): number =>
        rows.push({ input, ...failure(thrown), ...change(input, own) });
      try {
        const args = spreads ? own as unknown[] : [own];
        const result: unknown = unshielded(fn.bind(undefined, ...args));
        if (typeof Object(result).then === "function") {
          return resumed(resumed(result).then(pass, fail)).then(run);
        }
        pass(result);
      } catch (thrown) {
        fail(thrown);
      }
    }
    return rows;
  };
  return run();
}
