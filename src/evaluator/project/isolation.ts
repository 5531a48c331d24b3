// `--isolate modules`: puts the process back as it was before a file, with its packages loaded.
import { isGranted } from "../../shared/base/permissions.ts";
import { isProxy } from "../../shared/deno/native_types.ts";
import { shield, unshielded } from "../../shared/shield/shield.ts";
import { listSlots } from "../../shared/shield/slots.ts";
import { loadListeners } from "../modules/load_listeners.ts";
import { builtInModule } from "../modules/node_modules.ts";
import {
  descriptorIn,
  forEachChange,
  isSame,
  put,
  type Snapshot,
  snapshotOf,
  withProperty,
} from "./snapshots.ts";

// Taken now, since these are used while a file's mocks are in place.
const { apply, defineProperty, getPrototypeOf } = Reflect;
const { is, isExtensible } = Object, { isView } = ArrayBuffer, { exec } = RegExp.prototype;
const OBJECT_BASE = Object.prototype, FUNCTION_BASE = Function.prototype;

/** Functions that change what no property shows, such as `dns.setServers` and `process.umask`. */
const HIDDEN_SETTER =
  /^(set(?!Timeout|Interval|Immediate)[A-Z]|(umask|register|registerHooks|subscribe|addSignalListener)$)/;
const PACKAGE_NAME = /^(?:.*\/node_modules\/|npm:\/?|jsr:\/?)((?:@[^/]+\/)?[^/@]+)/;

/** An object that files share, and the state that each file must find it in. */
interface Watched {
  holder: object;
  wanted: Snapshot;
  prototype: object | null;
  isExtensible: boolean;
  /** Whether it was first reached through a `node:` module. */
  isOfNode: boolean;
}

function environment(): Record<string, string> {
  // Code that may read only some variables can set only those, and is not told which they are.
  return isGranted({ name: "env" }) ? Deno.env.toObject() : {};
}

function environmentText(): string {
  return JSON.stringify(Object.entries(environment()).sort());
}

/** Describes what cannot be restored: the listeners of `process`, and the permissions. */
function fingerprint(): string {
  const node = process;
  const states = (["read", "write", "net", "env", "sys", "run", "ffi"] as const)
    .map((name) => Deno.permissions.querySync({ name }).state);
  return [
    ...node.eventNames().map((name) => `${String(name)} ${node.listenerCount(name)}`),
    ...states,
  ].join();
}

/** Whether a property is for a file to use. The rest hold caches, and the runtime's own state. */
function isPublic(key: PropertyKey): key is string {
  return typeof key === "string" &&
    ((key[0] !== "_" && key[0] !== "$") || key === "_events" || key === "_extensions");
}

/**
 * The state of the process that files share: every object that can be reached from the globals and
 * the built-in modules. What a package does to it as it loads is kept.
 */
export class Isolation {
  readonly #watched: Watched[] = [];
  readonly #seen = new WeakSet<object>();
  readonly #builtIns = new Set<string>();
  readonly #cwd = Deno.cwd();
  readonly #environment = environment();
  /** Each takes back one call of a setter. */
  readonly #undos: (() => void)[] = [];
  /** Each says whether a setter that cannot be wrapped still has its first value. */
  readonly #checks: (() => boolean)[] = [];
  /** The packages that the project's code has imported, in earlier files and in this one. */
  readonly #packages = { earlier: new Set<string>(), current: new Set<string>() };
  #fingerprint = fingerprint();
  #loading = 0;
  /** Set once a file has made a change that cannot be undone. */
  #isSpoiled = false;

  /** Call this with Node's globals set up, and before any of the user's code runs. */
  constructor() {
    const watchBuiltIn = shield((name: string) => this.#watchBuiltIn(name));
    unshielded(() => {
      this.#beforeEachCall(globalThis, "addEventListener", () => this.#spoil());
      if (!isGranted({ name: "env" })) {
        this.#beforeEachCall(Deno.env, "set", () => this.#spoil());
      }
      const node = builtInModule("node:process") as object;
      this.#beforeEachCall(node, "getBuiltinModule", (name) => watchBuiltIn(`${name}`));
      this.#spoilOnHiddenSetters(node);
      this.#spoilOnHiddenSetters(Deno);
      // It is restored first, since what is added there shows in every descriptor.
      this.#watch(Object.prototype);
      this.#watch(globalThis);
      for (const { holder } of listSlots()) this.#watch(holder);
    });
    loadListeners.add({
      beforePackage: () => this.#keepChanges(),
      beforeBuiltIn: watchBuiltIn,
      loaded: (id) => {
        const name = PACKAGE_NAME.exec(id)?.[1];
        if (name) this.#packages.current.add(name);
      },
    });
  }

  /** The packages that this file has imported after an earlier one did. */
  get sharedPackages(): string[] {
    return [...this.#packages.current.intersection(this.#packages.earlier)];
  }

  /** Undoes what the last file did. Returns whether all of it could be undone. */
  restore(): boolean {
    const { earlier, current } = this.#packages;
    this.#packages.earlier = earlier.union(current);
    current.clear();
    try {
      this.#isSpoiled ||= fingerprint() !== this.#fingerprint ||
        !this.#checks.every((check) => check());
      const mocks = this.#builtIns.has("test") && Object(builtInModule("node:test")).mock;
      const undos = this.#undos.splice(0);
      unshielded(() => {
        if (mocks) mocks.reset();
        for (let at = undos.length - 1; at >= 0; at--) undos[at]();
        for (let at = 0; at < this.#watched.length; at++) this.#putBack(this.#watched[at]);
      });
      performance.clearMarks();
      performance.clearMeasures();
      if (Deno.cwd() !== this.#cwd) Deno.chdir(this.#cwd);
      const now = environment();
      for (const name of Object.keys({ ...now, ...this.#environment })) {
        if (!Object.hasOwn(this.#environment, name)) Deno.env.delete(name);
        else if (now[name] !== this.#environment[name]) Deno.env.set(name, this.#environment[name]);
      }
      return !this.#isSpoiled;
    } catch {
      return false;
    }
  }

  #putBack(watched: Watched): void {
    const { holder, wanted } = watched;
    forEachChange(holder, wanted, (key) => {
      if (!put(holder, key, descriptorIn(wanted, key))) this.#isSpoiled = true;
    });
    // Deno gives some of Node's classes, such as `Hash`, their base class only at their first use.
    const hadNoBase = watched.prototype === OBJECT_BASE || watched.prototype === FUNCTION_BASE;
    if (watched.isOfNode && hadNoBase) this.#watch(watched.prototype = getPrototypeOf(holder));
    this.#isSpoiled ||= getPrototypeOf(holder) !== watched.prototype ||
      isExtensible(holder) !== watched.isExtensible;
  }

  /** A package runs once, so the next file needs what it has set up, as `reflect-metadata` does. */
  #keepChanges(): () => void {
    if (this.#loading++ > 0) return () => void this.#loading--;
    const watched = this.#watched;
    const before: Snapshot[] = [];
    const [variables, listeners] = [environmentText(), fingerprint()];
    unshielded(() => {
      for (let at = 0; at < watched.length; at++) {
        const { holder, wanted } = watched[at];
        before[at] = wanted;
        forEachChange(holder, wanted, () => before[at] = snapshotOf(holder));
      }
    });
    const keep = (each: Watched, earlier: Snapshot): void =>
      forEachChange(each.holder, earlier, (key) => {
        // The package has replaced a mock of this file's, and may still call it.
        this.#isSpoiled ||= !isSame(descriptorIn(earlier, key), descriptorIn(each.wanted, key));
        const now = descriptorIn(snapshotOf(each.holder), key);
        each.wanted = withProperty(each.wanted, key, now);
      });
    return (): void => {
      this.#loading--;
      unshielded(() => {
        for (let at = 0; at < watched.length; at++) {
          keep(watched[at], before[at] ?? watched[at].wanted);
        }
      });
      this.#isSpoiled ||= environmentText() !== variables ||
        listeners !== this.#fingerprint;
      this.#fingerprint = fingerprint();
    };
  }

  #spoil(): void {
    this.#isSpoiled ||= this.#loading === 0;
  }

  #beforeEachCall(owner: object, name: string, listener: (first: unknown) => void): void {
    const value = new Proxy(Reflect.get(owner, name), {
      apply(target, receiver, args): unknown {
        if (args.length > 0) listener(args[0]);
        return apply(target, receiver, args);
      },
    });
    defineProperty(owner, name, { value, writable: true, configurable: true });
  }

  #spoilOnHiddenSetters(owner: object): void {
    const { keys, descriptors } = snapshotOf(owner);
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at], isFunction = typeof descriptors[at].value === "function";
      if (isFunction && typeof key === "string" && apply(exec, HIDDEN_SETTER, [key])) {
        this.#beforeEachCall(owner, key, () => this.#spoil());
      }
    }
  }

  #watchBuiltIn(specifier: string): void {
    const name = specifier.replace(/^node:/, "");
    if (this.#builtIns.has(name)) return;
    this.#builtIns.add(name);
    // One built-in module may add to another as it loads.
    const done = this.#keepChanges();
    const exports = Object(builtInModule(`node:${name}`));
    unshielded(() => {
      this.#spoilOnHiddenSetters(exports);
      this.#watch(exports);
    });
    done();
  }

  /** Watches an object, and all that can be reached from it. */
  #watch(holder: unknown): void {
    const isObject = typeof holder === "function" || (typeof holder === "object" && holder);
    if (!isObject || this.#seen.has(holder) || isProxy(holder) || isView(holder)) return;
    this.#seen.add(holder);
    const own = snapshotOf(holder), { keys, descriptors } = own;
    // The getters of a prototype are about its instances.
    const isPrototype = descriptorIn(own, "constructor") !== undefined;
    for (let at = 0; at < keys.length && !isPrototype; at++) {
      if (descriptors[at].get && isPublic(keys[at])) {
        this.#watchAccessor(holder, keys[at], descriptors[at]);
      }
    }
    const prototype = getPrototypeOf(holder);
    this.#watched[this.#watched.length] = {
      holder,
      wanted: snapshotOf(holder),
      prototype,
      isExtensible: isExtensible(holder),
      isOfNode: this.#loading > 0,
    };
    for (let at = 0; at < keys.length; at++) {
      if (isPublic(keys[at])) this.#watch(descriptors[at].value);
    }
    this.#watch(prototype);
    if (isPrototype || typeof holder === "function" || !prototype) return;
    // An instance has parts behind its class's getters, as `crypto` has `subtle`.
    const inherited = snapshotOf(prototype);
    for (let at = 0; at < inherited.keys.length; at++) {
      if (isPublic(inherited.keys[at])) this.#watchResult(holder, inherited.descriptors[at].get);
    }
  }

  #watchResult(holder: object, get: (() => unknown) | undefined): unknown {
    try {
      const value = get && apply(get, holder, []);
      this.#watch(value);
      return value;
    } catch {
      return undefined; // A file cannot reach it either.
    }
  }

  /** Deno loads much through getters, so their values are watched only from their first use. */
  #watchAccessor(holder: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
    const { get, set, configurable } = descriptor;
    if (!configurable) {
      const value = this.#watchResult(holder, get);
      const check = (): boolean => is(apply(get!, holder, []), value);
      if (set && value !== undefined && check()) this.#checks[this.#checks.length] = check;
      return;
    }
    let isWatched = false;
    const read = (receiver: unknown): unknown => {
      const value = apply(get!, receiver, []);
      if (!isWatched && (isWatched = true)) this.#watch(value);
      return value;
    };
    const write = (receiver: unknown, value: unknown): void => {
      const old = read(receiver), undo = (): void => apply(set!, receiver, [old]);
      if (this.#loading === 0) this.#undos[this.#undos.length] = undo;
      apply(set!, receiver, [value]);
    };
    put(holder, key, {
      ...descriptor,
      get(): unknown {
        return read(this);
      },
      set: set && function (this: unknown, value): void {
        write(this, value);
      },
    });
  }
}
