// Deno keeps `localStorage` and `caches` on disk, asks no permission for that, and would share them
// between all of irt's runs. These keep their contents in memory, for one file.

/** The Web Storage API. Items are also properties, as in a browser. */
class Storage {
  static readonly #items = new WeakMap<Storage, Map<string, string>>();

  constructor() {
    const items = new Map<string, string>();
    const storage = new Proxy(this, {
      get: (target, key, receiver) =>
        key in target ? Reflect.get(target, key, receiver) : items.get(key as string),
      set: (_, key, value) => Boolean(items.set(String(key), String(value))),
      has: (target, key) => key in target || items.has(key as string),
      deleteProperty: (_, key) => items.delete(key as string) || true,
      ownKeys: () => [...items.keys()],
      getOwnPropertyDescriptor: (_, key: string) =>
        items.has(key)
          ? { value: items.get(key), writable: true, enumerable: true, configurable: true }
          : undefined,
    });
    Storage.#items.set(storage, items);
    return storage;
  }

  get length(): number {
    return Storage.#items.get(this)!.size;
  }

  key(index: number): string | null {
    return [...Storage.#items.get(this)!.keys()][index] ?? null;
  }

  getItem(key: unknown): string | null {
    return Storage.#items.get(this)!.get(`${key}`) ?? null;
  }

  setItem(key: unknown, value: unknown): void {
    Storage.#items.get(this)!.set(`${key}`, `${value}`);
  }

  removeItem(key: unknown): void {
    Storage.#items.get(this)!.delete(`${key}`);
  }

  clear(): void {
    Storage.#items.get(this)!.clear();
  }
}

/** The part of the Cache API that Deno has. */
function createCache(): Pick<Cache, "put" | "match" | "delete"> {
  const entries = new Map<string, { request: Request; response: Response; body: ArrayBuffer }>();
  const keyOf = (input: RequestInfo | URL): string =>
    (input instanceof Request ? input.url : new URL(input).href).replace(/#.*/s, "");
  const requestOf = (input: RequestInfo | URL): Request =>
    input instanceof Request ? input : new Request(input);
  return {
    async put(input, response): Promise<void> {
      const request = requestOf(input);
      if (request.method !== "GET") throw new TypeError("Request method must be GET");
      entries.set(keyOf(input), { request, response, body: await response.arrayBuffer() });
    },
    match(input): Promise<Response | undefined> {
      const { method, headers } = requestOf(input), entry = entries.get(keyOf(input));
      const differs = entry?.response.headers.get("vary")?.split(/ *, */)
        .some((name) => headers.get(name) !== entry.request.headers.get(name));
      if (!entry || differs || method !== "GET") return Promise.resolve(undefined);
      return Promise.resolve(new Response(entry.response.body && entry.body, entry.response));
    },
    delete: (input) => Promise.resolve(entries.delete(keyOf(input))),
  };
}

/** Gives the next file empty storage. */
export function resetStorage(): void {
  const named = new Map<string, ReturnType<typeof createCache>>();
  const caches = {
    open: (name: string) => Promise.resolve(named.getOrInsertComputed(name, createCache)),
    has: (name: string) => Promise.resolve(named.has(name)),
    delete: (name: string) => Promise.resolve(named.delete(name)),
    keys: () => Promise.resolve([...named.keys()]),
    async match(input: RequestInfo | URL): Promise<Response | undefined> {
      return (await Promise.all(named.values().map((cache) => cache.match(input)))).find(Boolean);
    },
  };
  const globals = { Storage, localStorage: new Storage(), sessionStorage: new Storage(), caches };
  for (const [name, value] of Object.entries(globals)) {
    Reflect.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}
