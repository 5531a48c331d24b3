import { UserError } from "../../shared/base/errors.ts";
import { after } from "../../shared/deno/timers.ts";
import { shielded } from "../../shared/shield/shield.ts";
import type { Foreign } from "../../shared/value/forms/form.ts";
import { copyData } from "../effects/copy_value.ts";

const MAX_ITEMS = 10_000;
const TIME_LIMIT_MS = 5000;
const LAST_EVENTS = ["end", "finish", "close"];

interface Options {
  events?: string[];
  until?: string;
  take?: number;
  timeout?: number;
}

/** Receives the items of a source. `add` returns whether more is wanted. */
interface Sink {
  add(item: unknown): boolean;
  end(): void;
  fail(error: unknown): void;
}

function readOptions(given: unknown = {}): Options {
  const options: Options = Array.isArray(given) ? { events: given } : Object(given);
  const { events = [], until = "", take = 1, timeout = 1, ...others } = options;
  const isValid = typeof given === "object" && Object.keys(others).length === 0 &&
    Array.isArray(events) && typeof until === "string" && take >= 1 && timeout > 0;
  if (isValid) return options;
  throw new UserError(
    'collect takes a list of events, or options: { events: ["data"], until: "end", take: 3, timeout: 5000 }',
  );
}

/** All that is worth saving of an event object: its payload, or else what its class adds. */
function payloadOf(event: Foreign): unknown[] {
  const key = ["detail", "data"].find((each) => each in event);
  if (key) return [event[key]];
  const added: Foreign = {}, bare = new Event("");
  for (const each in event) if (!(each in bare)) added[each] = event[each];
  return Object.keys(added).length > 0 ? [added] : [];
}

function listen(source: Foreign, { events, until }: Options, sink: Sink): () => void {
  const isEmitter = typeof source.on === "function";
  const last = until ? [until] : LAST_EVENTS;
  const listeners = [...new Set([...events!, ...last, "error"])].map((name) => {
    const listener = (...args: Foreign[]): void => {
      const data = isEmitter ? args : payloadOf(args[0]);
      if (events!.includes(name)) sink.add([name, ...data]);
      else if (name === "error") return sink.fail(isEmitter ? args[0] : args[0].error ?? args[0]);
      if (last.includes(name)) sink.end();
    };
    source[isEmitter ? "on" : "addEventListener"](name, listener);
    return () => source[isEmitter ? "off" : "removeEventListener"](name, listener);
  });
  return () => listeners.forEach((remove) => remove());
}

function iterate(source: Foreign, sink: Sink): () => void {
  const isAsync = Symbol.asyncIterator in source;
  // Unlike a web stream's iterator, its reader can be cancelled while it waits.
  const reader = source.getReader?.();
  const iterator = reader ?? source[isAsync ? Symbol.asyncIterator : Symbol.iterator]();
  const pump = async (): Promise<void> => {
    for (;;) {
      const next = reader ? reader.read() : iterator.next();
      const { done, value } = isAsync ? await next : next;
      if (done || !sink.add(value)) return;
    }
  };
  pump().then(sink.end, sink.fail);
  const stop = async (): Promise<unknown> => await (reader ? reader.cancel() : iterator.return?.());
  return () => {
    stop().catch(() => {});
    if ("pipe" in source) source.destroy?.();
  };
}

/** Starts to feed a sink. Returns a function that stops that. */
function subscribe(source: Foreign, options: Options, sink: Sink): () => void {
  const isEmitter = typeof (source.on ?? source.addEventListener) === "function";
  if (isEmitter && options.events) return listen(source, options, sink);
  if (Symbol.asyncIterator in source || Symbol.iterator in source) return iterate(source, sink);
  if (typeof source.subscribe === "function") {
    // One of RxJS may give endless items before `subscribe` returns, and only its subscriber can stop it.
    let subscriber: Foreign | undefined;
    const tapped = source.lift?.(function (this: Foreign, inner: Foreign): unknown {
      return inner.subscribe(subscriber = this);
    }) ?? source;
    const next = (item: unknown): unknown => sink.add(item) || subscriber?.unsubscribe();
    const held = tapped.subscribe({ next, error: sink.fail, complete: sink.end });
    return () => held.unsubscribe();
  }
  throw new UserError(
    isEmitter
      ? 'collect needs the names of the events, as in collect(emitter, ["data", "end"])'
      : "collect needs a stream, an iterator, an observable or an emitter",
  );
}

/** `collect`: all that a source gives. If an error ends it, that is the list's `error`. */
export function collect(source: unknown, given?: unknown): Promise<unknown[]> {
  const options = readOptions(given), { take, timeout = TIME_LIMIT_MS } = options;
  const { promise, resolve, reject } = Promise.withResolvers<unknown[]>();
  const items: unknown[] = [];
  let isOpen = true;
  const close = (settle: () => void): void => {
    if (isOpen) settle();
    isOpen = false;
  };
  const giveUp = (limit: string, advice: string): void =>
    close(() => reject(new UserError(`collect stopped after ${limit}, before the end: ${advice}`)));
  const sink: Sink = {
    add(item): boolean {
      // A source may fill one object or buffer again for each item.
      if (isOpen && items.push(shielded(() => copyData(item))) >= (take ?? Infinity)) sink.end();
      if (!take && items.length > MAX_ITEMS) giveUp(`${MAX_ITEMS} items`, "give { take: N }");
      return isOpen;
    },
    end: () => close(() => resolve(items)),
    fail: (error) => close(() => resolve(Object.assign(items, { error }))),
  };
  const stop = subscribe(Object(source), options, sink);
  const timer = after(timeout, () => {
    giveUp(`${timeout} ms`, `it has ${items.length} so far. Give { take: N }, or a longer timeout`);
  });
  return promise.finally(() => {
    timer[Symbol.dispose]();
    stop();
  });
}
