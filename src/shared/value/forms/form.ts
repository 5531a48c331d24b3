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

/** A field that has to be awaited, such as the body of a response. */
export class Deferred {
  constructor(readonly load: (limitMs?: number) => Promise<unknown>) {}
}
