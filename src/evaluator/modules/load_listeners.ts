import type { ModuleExports } from "./module_exports.ts";

/** What `--isolate modules` and stubs are told by the loader. */
export interface LoadListener {
  /** Called before a package's code runs. Returns a callback for afterwards. */
  beforePackage?(): () => void;
  /** Called when any code, a package's too, is about to get a built-in module. */
  beforeBuiltIn?(name: string): void;
  /** Called when a module that the project's code has asked for is ready, before that code gets it. */
  loaded?(id: string, exports: ModuleExports): void;
}

export const loadListeners = new Set<LoadListener>();

/** Tells the listeners that a package is loading, until the result is disposed of. */
export function announcePackage(): Disposable {
  const callbacks = [...loadListeners].map((listener) => listener.beforePackage?.());
  return { [Symbol.dispose]: () => callbacks.forEach((callback) => callback?.()) };
}

/** Tells the listeners that some code is about to get a built-in module. */
export function announceBuiltIn(name: string): void {
  for (const listener of loadListeners) listener.beforeBuiltIn?.(name);
}
