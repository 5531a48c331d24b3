/**
 * What neither TypeScript's files nor `deno types` declare. Deno leaves its timers to
 * `@types/node`, and TypeScript keeps the methods of `Iterator.prototype` under another name.
 */
export const EXTRA_GLOBALS = `
interface Iterator<T> extends IteratorObject<T> {}

/** Calls \`callback\` with \`args\` once, no sooner than \`delay\` milliseconds from now.
 * @returns The timer, for {@link clearTimeout}. */
declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void, delay?: number, ...args: Args): NodeJS.Timeout;

/** Calls \`callback\` with \`args\` every \`delay\` milliseconds.
 * @returns The timer, for {@link clearInterval}. */
declare function setInterval<Args extends unknown[]>(
  callback: (...args: Args) => void, delay?: number, ...args: Args): NodeJS.Timeout;

/** Calls \`callback\` with \`args\` after the event loop has handled pending input and output.
 * @returns The timer, for {@link clearImmediate}. */
declare function setImmediate<Args extends unknown[]>(
  callback: (...args: Args) => void, ...args: Args): NodeJS.Immediate;

/** Cancels a timer made by {@link setTimeout}. */
declare function clearTimeout(timer?: NodeJS.Timeout | number): void;

/** Cancels a timer made by {@link setInterval}. */
declare function clearInterval(timer?: NodeJS.Timeout | number): void;

/** Cancels a timer made by {@link setImmediate}. */
declare function clearImmediate(timer?: NodeJS.Immediate): void;
`;
