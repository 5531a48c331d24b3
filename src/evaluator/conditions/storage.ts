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

function keyOf(input: RequestInfo | URL): string {
  return (input instanceof Request ? input.url : new URL(input).href).replace(/#.*/s, "");
}

function requestOf(input: RequestInfo | URL): Request {
  return input instanceof Request ? input : new Request(input);
}

/** The part of the Cache API that Deno has. */
class Cache {
  readonly #entries = new Map<string, { sent: Headers; response: Response; body: ArrayBuffer }>();

  async put(input: RequestInfo | URL, response: Response): Promise<void> {
    const { method, headers: sent } = requestOf(input);
    if (method !== "GET") throw new TypeError("Request method must be GET");
    this.#entries.set(keyOf(input), { sent, response, body: await response.arrayBuffer() });
  }

  match(input: RequestInfo | URL): Promise<Response | undefined> {
    const { method, headers } = requestOf(input), entry = this.#entries.get(keyOf(input));
    const differs = entry?.response.headers.get("vary")?.split(/ *, */)
      .some((name) => headers.get(name) !== entry.sent.get(name));
    if (!entry || differs || method !== "GET") return Promise.resolve(undefined);
    return Promise.resolve(new Response(entry.response.body && entry.body, entry.response));
  }

  delete(input: RequestInfo | URL): Promise<boolean> {
    return Promise.resolve(this.#entries.delete(keyOf(input)));
  }
}

class CacheStorage {
  readonly #named = new Map<string, Cache>();
  open = (name: string) => Promise.resolve(this.#named.getOrInsert(name, new Cache()));
  has = (name: string) => Promise.resolve(this.#named.has(name));
  delete = (name: string) => Promise.resolve(this.#named.delete(name));
  keys = () => Promise.resolve([...this.#named.keys()]);
  match = async (input: RequestInfo | URL) =>
    (await Promise.all(this.#named.values().map((cache) => cache.match(input)))).find(Boolean);
}

/** Gives the next file empty storage. */
export function resetStorage(): void {
  const stores = { localStorage: new Storage(), sessionStorage: new Storage() };
  const globals = { Storage, Cache, CacheStorage, ...stores, caches: new CacheStorage() };
  for (const [name, value] of Object.entries(globals)) {
    Reflect.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}
