// `--dom`: makes the window of the project's happy-dom or jsdom the global object.
import { join, toFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { Importer } from "../modules/importer.ts";

type Window = Record<string, unknown> & EventTarget;

/** What the two packages export. */
interface DomExports {
  Window: new (options: object) => Window & { happyDOM: { close(): Promise<void> } };
  JSDOM: new (html: string, options: object) => { window: Window & { close(): void } };
}

const url = "http://localhost:3000/";

/** The packages, in the order of preference. Each opens a window, and says how to close it. */
const OPENERS = {
  "happy-dom"({ Window }: DomExports): [Window, () => unknown] {
    const window = new Window({ url, console });
    return [window, () => window.happyDOM.close()];
  },
  jsdom({ JSDOM }: DomExports): [Window, () => unknown] {
    const { window } = new JSDOM("<!DOCTYPE html>", { url, pretendToBeVisual: true });
    acceptDenoSignals((window.EventTarget as typeof EventTarget).prototype);
    return [window, () => window.close()];
  },
};

/** The globals that Deno has too, but that work with elements only in the DOM's own version. */
const OVERRIDDEN =
  /^(\w*Event|EventTarget|(add|remove)EventListener|DOM[A-Z]\w+|[nN]avigator|[lL]ocation)$/;
const ALIASES = ["window", "self", "top", "parent"];

/** jsdom refuses a listener's `signal` unless it is its own, which `fetch` would refuse. */
function acceptDenoSignals(prototype: EventTarget): void {
  const { addEventListener: add, removeEventListener: remove } = prototype;
  prototype.addEventListener = function (type, listener, options): void {
    const { signal, ...rest } = Object(options);
    if (signal?.aborted) return;
    add.call(this, type, listener, signal ? rest : options);
    signal?.addEventListener("abort", () => remove.call(this, type, listener, rest));
  };
}

/** Deno's `FormData` holds Deno's files, and `fetch` can send it. This one reads a form too. */
function formDataFor(window: Window): typeof FormData {
  return new Proxy(FormData, {
    construct(target, args, type): FormData {
      const data: FormData = Reflect.construct(target, [], type);
      for (const [name, value] of Reflect.construct(window.FormData as typeof FormData, args)) {
        // An empty file field gives a file of the DOM's.
        const isKnown = typeof value === "string" || value instanceof File;
        data.append(name, isKnown ? value : new File([], value.name, value));
      }
      return data;
    },
  });
}

/** Makes an error in an event handler fail the file, unless the code listens for such errors. */
function reportHandlerErrors(window: Window): void {
  const listeners = new Set<unknown>(), { reportError } = globalThis;
  window.addEventListener("error", (event) => {
    const { error } = event as ErrorEvent;
    if (!error || listeners.size > 0 || window.onerror) return;
    event.preventDefault();
    reportError(error);
  });
  for (const [name, change] of [["add", "add"], ["remove", "delete"]] as const) {
    const original = window[`${name}EventListener`].bind(window);
    window[`${name}EventListener`] = (...args: [string, EventListener]): void => {
      if (args[0] === "error") listeners[change](args[1]);
      original(...args);
    };
  }
}

function descriptorsFor(window: Window): PropertyDescriptorMap {
  const { dispatchEvent, Event } = globalThis;
  const descriptors: PropertyDescriptorMap = {};
  const define = (key: string, value: unknown): unknown =>
    descriptors[key] = { value, writable: true, configurable: true };
  const keys = new Set<string>();
  for (let each = window; each; each = Object.getPrototypeOf(each)) {
    for (const key of Object.getOwnPropertyNames(each)) keys.add(key);
  }
  for (const key of keys) {
    if (key.startsWith("_") || (key in globalThis && !OVERRIDDEN.test(key))) continue;
    const isMethod = /^[a-z]/.test(key) && !/Storage$/.test(key) &&
      typeof window[key] === "function";
    if (isMethod) define(key, (window[key] as () => unknown).bind(window));
    else {
      const set = (value: unknown): unknown =>
        Reflect.set(window, key, value) ||
        Object.defineProperty(globalThis, key, { value, writable: true });
      descriptors[key] = { get: () => window[key], set, configurable: true };
    }
  }
  define("FormData", formDataFor(window));
  for (const key of ALIASES) define(key, globalThis);
  // Deno reports uncaught errors through this global.
  define(
    "dispatchEvent",
    (event: Event) => event instanceof Event ? dispatchEvent(event) : window.dispatchEvent(event),
  );
  return descriptors;
}

/** Sets up the DOM until the file ends. `folder` is where the packages are looked for. */
export async function setUpDom({ loader, file, waits }: Evaluator, folder: string): Promise<void> {
  const from = toFileUrl(join(folder, "irt-dom.js"));
  const name = (Object.keys(OPENERS) as (keyof typeof OPENERS)[])
    .find((each) => loader.resolver.resolve(each, from, "import").url);
  if (!name) {
    const command = loader.resolver.installCommand("happy-dom", from);
    throw new UserError(`--dom needs happy-dom or jsdom in the project. Run "${command}"`);
  }
  const { namespace } = await waits.race(new Importer(loader, from).load(name));
  const [window, close] = unshielded(() => OPENERS[name](namespace as unknown as DomExports));
  reportHandlerErrors(window);
  const descriptors = descriptorsFor(window);
  const before = Object.keys(descriptors).map((key) =>
    [key, Object.getOwnPropertyDescriptor(globalThis, key)] as const
  );
  for (const key in descriptors) Reflect.defineProperty(globalThis, key, descriptors[key]);
  file.hasDom = true;
  file.exitHooks.push(async () => {
    await resumed(close());
    for (const [key, descriptor] of before) {
      if (descriptor) Reflect.defineProperty(globalThis, key, descriptor);
      else Reflect.deleteProperty(globalThis, key);
    }
  });
}
