import { readVariable } from "../../shared/base/permissions.ts";

/** What Vite adds to the environment's variables. */
function viteValues(): Record<string, unknown> {
  const MODE = readVariable("MODE") ?? readVariable("NODE_ENV") ?? "development";
  const PROD = readVariable("NODE_ENV") === "production";
  return { MODE, PROD, DEV: !PROD, SSR: true, BASE_URL: readVariable("BASE_URL") ?? "/" };
}

function valueOf(key: PropertyKey): unknown {
  if (typeof key !== "string" || !/^[^=\0]+$/.test(key)) return undefined;
  const added = viteValues();
  return Object.hasOwn(added, key) ? added[key] : readVariable(key);
}

/** `import.meta.env`, which reads and writes the environment as it is at that moment. */
export const importMetaEnv: Record<string, unknown> = new Proxy({}, {
  get: (target, key) => valueOf(key) ?? Reflect.get(target, key),
  has: (_, key) => valueOf(key) !== undefined,
  set: (_, key, value) => (Deno.env.set(String(key), String(value)), true),
  deleteProperty: (_, key) => (Deno.env.delete(String(key)), true),
  ownKeys: () => Object.keys({ ...Deno.env.toObject(), ...viteValues() }),
  getOwnPropertyDescriptor(_, key): PropertyDescriptor | undefined {
    const value = valueOf(key);
    return value === undefined ? undefined : { value, enumerable: true, configurable: true };
  },
});
