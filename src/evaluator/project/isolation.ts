// `--isolate modules`: puts the process back as it was before a file, with its packages loaded.
import { listSlots } from "../../shared/shield/slots.ts";
import { unshielded } from "../../shared/shield/shield.ts";
import { loadListeners } from "../modules/load_listeners.ts";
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
const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { isExtensible } = Object;

/** An object that files share, and how it is to be when one begins. */
interface Watched {
  holder: object;
  wanted: Snapshot;
  prototype: object | null;
  isExtensible: boolean;
}

function environment(): Record<string, string> {
  // Code that may read only some variables can set only those, and is not told which they are.
  const mayList = Deno.permissions.querySync({ name: "env" }).state === "granted";
  return mayList ? Deno.env.toObject() : {};
}

function environmentText(): string {
  return JSON.stringify(Object.entries(environment()).sort());
}

/** What has no way back: the listeners of `process`, and the permissions. */
function fingerprint(): string {
  // deno-lint-ignore no-process-global
  const node = process;
  const states = (["read", "write", "net", "env", "sys", "run", "ffi"] as const)
    .map((name) => Deno.permissions.querySync({ name }).state);
  return [
    ...node.eventNames().map((name) => `${String(name)} ${node.listenerCount(name)}`),
    ...states,
  ].join();
}

/** The state of the process that files share. What a package does to it as it loads is kept. */
export class Isolation {
  readonly #watched: Watched[] = [];
  readonly #seen = new WeakSet<object>();
  readonly #cwd = Deno.cwd();
  readonly #environment = environment();
  #fingerprint = fingerprint();
  #loading = 0;
  #isSpoiled = false;

  /** Call this with Node's globals set up, and before any of the user's code runs. */
  constructor() {
    unshielded(() => {
      // It is put back first, since what is added there shows in every descriptor.
      this.#watch(Object.prototype);
      this.#spoilOn(globalThis, "addEventListener");
      this.#spoilOn(Deno, "addSignalListener");
      if (Deno.permissions.querySync({ name: "env" }).state !== "granted") {
        this.#spoilOn(Deno.env, "set");
      }
      for (const key of ownKeys(globalThis)) this.#watchGlobal(key);
      for (const { holder } of listSlots()) this.#watch(holder);
      for (const holder of [Deno.env, Deno.stdout, Deno.stderr, Deno.stdin]) this.#watch(holder);
    });
    loadListeners.add({
      beforePackage: () => this.#keepChanges(),
      loaded: (id, { required }) => {
        if (id.startsWith("node:")) unshielded(() => this.#watchWithMembers(required));
      },
    });
  }

  /** Undoes what the last file did. Says whether all of it could be undone. */
  restore(): boolean {
    unshielded(() => {
      for (let at = 0; at < this.#watched.length; at++) this.#putBack(this.#watched[at]);
    });
    try {
      if (Deno.cwd() !== this.#cwd) Deno.chdir(this.#cwd);
      const now = environment();
      for (const name of Object.keys({ ...now, ...this.#environment })) {
        if (!Object.hasOwn(this.#environment, name)) Deno.env.delete(name);
        else if (now[name] !== this.#environment[name]) Deno.env.set(name, this.#environment[name]);
      }
      return !this.#isSpoiled && fingerprint() === this.#fingerprint;
    } catch {
      return false;
    }
  }

  #putBack(watched: Watched): void {
    const { holder, wanted } = watched;
    forEachChange(holder, wanted, (key) => {
      if (!put(holder, key, descriptorIn(wanted, key))) this.#isSpoiled = true;
    });
    this.#isSpoiled ||= getPrototypeOf(holder) !== watched.prototype ||
      isExtensible(holder) !== watched.isExtensible;
  }

  /** A package runs once, so the next file needs what it has set up, as `reflect-metadata` does. */
  #keepChanges(): () => void {
    if (this.#loading++ > 0) return () => void this.#loading--;
    const watched = [...this.#watched];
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
        // It has built on a mock of this file's.
        this.#isSpoiled ||= !isSame(descriptorIn(earlier, key), descriptorIn(each.wanted, key));
        const now = descriptorIn(snapshotOf(each.holder), key);
        each.wanted = withProperty(each.wanted, key, now);
      });
    return (): void => {
      this.#loading--;
      unshielded(() => {
        for (let at = 0; at < watched.length; at++) keep(watched[at], before[at]);
      });
      this.#isSpoiled ||= environmentText() !== variables ||
        listeners !== this.#fingerprint;
      this.#fingerprint = fingerprint();
    };
  }

  #spoilOn(owner: object, name: string): void {
    const value = new Proxy(Reflect.get(owner, name), {
      apply: (target, receiver, args): unknown => {
        this.#isSpoiled ||= this.#loading === 0;
        return Reflect.apply(target, receiver, args);
      },
    });
    defineProperty(owner, name, { value, writable: true, configurable: true });
  }

  /** Deno loads most globals at their first use, and those are watched from then on. */
  #watchGlobal(key: PropertyKey): void {
    const { value, get, configurable } = getOwnPropertyDescriptor(globalThis, key)!;
    if (!get) return this.#watchWithMembers(value);
    if (!configurable) return;
    defineProperty(globalThis, key, {
      get: () => {
        const loaded = get.call(globalThis);
        this.#watchWithMembers(loaded);
        return loaded;
      },
    });
  }

  /** Watches an object, its class's methods, and the classes that it holds, as `Intl` does. */
  #watchWithMembers(value: unknown): void {
    if (value === globalThis || !this.#watch(value)) return;
    const { wanted, prototype } = this.#watched[this.#watched.length - 1];
    this.#watch(prototype);
    this.#watch(descriptorIn(wanted, "prototype")?.value);
    for (let at = 0; at < wanted.keys.length; at++) {
      const name = wanted.keys[at], member = wanted.descriptors[at].value;
      const isClass = typeof name === "string" && name[0] >= "A" && name[0] <= "Z";
      if (isClass && this.#watch(member)) {
        this.#watch(getOwnPropertyDescriptor(member, "prototype")?.value);
      }
    }
  }

  #watch(holder: unknown): holder is object {
    const isObject = typeof holder === "function" ||
      (typeof holder === "object" && holder !== null);
    if (!isObject || this.#seen.has(holder)) return false;
    this.#seen.add(holder);
    this.#watched[this.#watched.length] = {
      holder,
      wanted: snapshotOf(holder),
      prototype: getPrototypeOf(holder),
      isExtensible: isExtensible(holder),
    };
    return true;
  }
}
