/**
 * The versions of the saved forms, newest first. A saved value passes if it matches the actual value
 * as read in any of them, so a new form must never look like an older form of a different value.
 *
 * 1. A built-in from another realm, or under a fake clock, is a class of its own.
 * 2. Short forms for markup, reactive values, and a `toJSON` that returns a primitive.
 * 3. Short forms for HTTP, rows, files, processes and zoned dates. Streams cannot be read.
 */
export const FORMATS = [3, 2, 1];

let current = FORMATS[0];

/** The format in which values are being read. */
export function currentFormat(): number {
  return current;
}

/** Runs `read` with values being read in this format. */
export function inFormat<T>(format: number, read: () => T): T {
  const outer = current;
  current = format;
  try {
    return read();
  } finally {
    current = outer;
  }
}
