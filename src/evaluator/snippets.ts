import { UserError } from "../shared/base/errors.ts";
import { type AnyFunction, resumed, unshielded } from "../shared/shield/shield.ts";

interface Running {
  /** Set by `irt.break`, so that its value stands even if some code catches what it throws. */
  broken?: { value: unknown };
}

class SnippetBreak extends Error {
  override name = "Break";
}

const { apply } = Reflect;
const running: Running[] = [];

/** `irt.snippet`: calls a function that `irt.break` can end. It is how `a` is recorded. */
export function runSnippet(body: AnyFunction, ...args: unknown[]): unknown {
  const run: Running = {};
  const finish = (outcome: () => unknown): unknown => {
    running.splice(running.indexOf(run), 1);
    return run.broken ? run.broken.value : outcome();
  };
  const succeed = (value: unknown): unknown => finish(() => value);
  const fail = (thrown: unknown): unknown =>
    finish(() => {
      throw thrown;
    });
  running.push(run);
  let result: unknown;
  try {
    result = unshielded(() => apply(body, undefined, args));
  } catch (thrown) {
    return fail(thrown);
  }
  const isAsync = Object.prototype.toString.call(body) === "[object AsyncFunction]";
  return isAsync ? resumed(result).then(succeed, fail) : succeed(result);
}

/** `irt.break`: ends the running snippet with a value. */
export function breakSnippet(value?: unknown): never {
  const run = running.at(-1);
  if (!run) throw new UserError("irt.break works only while a snippet runs; a runs one");
  run.broken ??= { value };
  throw new SnippetBreak("irt.break is ending the snippet");
}
