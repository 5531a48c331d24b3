import { resumed } from "./shield.ts";

/** A promise only where something has to be awaited, since a paused evaluator cannot wait. */
export type Soon<T> = T | Promise<T>;

/** Calls `next` with a value: at once, unless that is a promise. */
export function whenReady<T, U>(value: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return value instanceof Promise ? resumed(value).then(next) : next(value);
}
