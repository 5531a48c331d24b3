// Puts a proxy in the place of each function that a module exports, and of their methods.
import { isBuiltin, prototypesOf } from "../../shared/value/classes.ts";
import { types } from "../../shared/deno/native_types.ts";
import type { ModuleExports } from "../modules/module_exports.ts";

/** A call that is about to be made. */
export interface Invoked {
  /** An export's name and any member of it; for a call on an instance, the method's name. */
  path: string[];
  isNew: boolean;
  /** The instance, for a method of a class. */
  instance?: object;
  args: unknown[];
  run(): unknown;
}

const { apply, construct } = Reflect;

/** Routes calls through `watch`. Returns the prototypes of the classes, and how to undo it all. */
export function watchExports(
  exports: ModuleExports,
  watch: (call: Invoked) => unknown,
): { prototypes: Set<object>; restore(): void } {
  const prototypes = new Set<object>(), holders = new Set<object>(), undo: (() => void)[] = [];
  const proxyOf = (original: object, path: string[], isMethod = false): object => {
    const proxy: object = new Proxy(original as never, {
      apply(target, self, args): unknown {
        const instance = isMethod ? Object(self) : undefined;
        return watch({ path, isNew: false, instance, args, run: () => apply(target, self, args) });
      },
      construct: (target, args, type) =>
        // A subclass is somebody else's code.
        (type === proxy
          ? watch({ path, isNew: true, args, run: () => construct(target, args) })
          : construct(target, args, type)) as object,
    });
    return proxy;
  };
  const watchMembers = (holder: object, path: string[] | undefined): void => {
    if (holders.has(holder) || types.isProxy(holder)) return;
    holders.add(holder);
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (typeof value !== "function" || key === "constructor") continue;
      watchInstances(value);
      const proxy = proxyOf(value, [...path ?? [], key], !path);
      if (!Reflect.defineProperty(holder, key, { value: proxy })) continue;
      undo.push(() => Reflect.defineProperty(holder, key, { value }));
    }
  };
  const watchInstances = ({ prototype }: { prototype?: object }): void => {
    if (!prototype) return;
    prototypes.add(prototype);
    const chain = [prototype, ...prototypesOf(prototype)];
    // An emitter's methods, for one, are shared with the whole program.
    const isOwn = (each: object): boolean => !isBuiltin(each) && !Object.hasOwn(each, "emit");
    for (const each of chain.filter(isOwn)) watchMembers(each, undefined);
  };
  const names = exports.names();
  // The default of a CommonJS module holds its other exports again.
  for (const name of names.toSorted((a, b) => Number(a === "default") - Number(b === "default"))) {
    const slot = exports.slot(name), value = slot?.value;
    if (Object(value) !== value || name === "module.exports" || types.isProxy(value)) continue;
    watchMembers(value as object, [name]);
    if (typeof value !== "function") continue;
    watchInstances(value);
    undo.push(slot!.replace(proxyOf(value, [name])));
  }
  return { prototypes, restore: () => undo.reverse().forEach((step) => step()) };
}
