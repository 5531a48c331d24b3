import { types } from "../../shared/deno/native_types.ts";
import { type AnyFunction, shield, shielded } from "../../shared/shield/shield.ts";
import { copyValue } from "./copy_value.ts";

// The user's mocks are in place during a call.
const { apply, construct } = Reflect, { then } = Promise.prototype;

/** One call. For a promise, `result` or `error` is added when it settles. */
export interface RecordedCall {
  args: unknown[];
  result?: unknown;
  error?: unknown;
}

/** Calls a function, or with `newTarget` constructs it. */
export function invoke(
  fn: AnyFunction,
  { receiver, args, newTarget }: { receiver?: unknown; args: unknown[]; newTarget?: AnyFunction },
): unknown {
  return newTarget ? construct(fn, args, newTarget) : apply(fn, receiver, args);
}

/** Runs one call, and adds it to `calls` with copies of its arguments and of its outcome. */
export function recordCall(calls: RecordedCall[], args: unknown[], run: () => unknown): unknown {
  const call = shielded(() => {
    const call: RecordedCall = { args: copyValue(args) };
    calls.push(call);
    return call;
  });
  const succeed = (result: unknown): unknown => {
    call.result = shielded(() => copyValue(result));
    return result;
  };
  const noteError = (error: unknown): unknown => call.error = shielded(() => copyValue(error));
  const fail = (error: unknown): never => {
    noteError(error);
    throw error;
  };
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    fail(error);
  }
  if (!types.isPromise(result)) return succeed(result);
  // A new promise keeps a rejection unhandled. One with members of its own must stay as it is.
  if (isPlainPromise(result)) return apply(then, result, [succeed, fail]);
  apply(then, result, [succeed, noteError]);
  return result;
}

const isPlainPromise = shield((promise: object): boolean =>
  Object.getPrototypeOf(promise) === Promise.prototype && Object.keys(promise).length === 0
);
