/** What is saved for a value in place of its own fields. */
export interface ShortForm {
  /** Defaults to the name of its class. */
  name?: string;
  /** Saved under `=`. */
  state?: unknown;
  /** A field may be a {@link Deferred}. */
  fields?: Record<string, unknown>;
  /** What `tt` says is not compared. */
  notes?: string[];
}

/** A field that has to be awaited, such as the body of a response. It is left out if undefined. */
export class Deferred {
  constructor(readonly load: (limitMs?: number) => Promise<unknown>) {}
}

// deno-lint-ignore no-explicit-any -- a package's value, whose shape each form checks for itself.
export type Foreign = Record<PropertyKey, any>;

/** Whether a value has all these properties. No getter is run. */
export function has(value: object, ...keys: string[]): boolean {
  return keys.every((key) => key in value);
}

/** A note for those of these fields that hold data, which a form is about to leave out. */
export function leftOut(holder: Foreign, keys: string[]): string[] {
  const held = keys.filter((key) => !/^(undefined|function)$/.test(typeof holder[key]));
  return held.length > 0 ? [`Not compared, so test on its own: ${held.join(", ")}.`] : [];
}

/** The fields that are not undefined. */
export function defined(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}
