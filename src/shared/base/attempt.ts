/** Returns the function's result, or undefined if it throws. */
export function orUndefined<T>(get: () => T): T | undefined {
  try {
    return get();
  } catch {
    return undefined;
  }
}
