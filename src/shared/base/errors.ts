/** A fault in what the user gave irt. It is shown as its message alone, never with a stack. */
export class UserError extends Error {
  override name = "UserError";
}

/** A mistake on the command line: exit status 2. */
export class UsageError extends UserError {
  override name = "UsageError";
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error for an argument that breaks a rule, such as `seed_random needs a whole number`. */
export function wrongArgument(rule: string, given: unknown): UserError {
  return new UserError(`${rule}, but got ${Deno.inspect(given, { depth: 0 })}`);
}

/** A mistake on one line of a file, which keeps it from running. */
export class LineError extends UserError {
  constructor(message: string, readonly line: number, readonly column = 1) {
    super(message);
  }
}

/** Returns the function's result, or undefined if it throws. */
export function orUndefined<T>(get: () => T): T | undefined {
  try {
    return get();
  } catch {
    return undefined;
  }
}

/** Runs a step whose failure does not matter, such as a clean-up. Returns whether it worked. */
export function attempt(step: () => unknown): boolean {
  return orUndefined(() => (step(), true)) ?? false;
}
