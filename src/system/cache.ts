import { cacheDir, dirname, join } from "../base/paths.ts";

/** For each area. */
const MAX_CACHE_BYTES = 64 * 1024 * 1024;
const BLOCK_BYTES = 4096;
const DIGEST_LENGTH = 64;

const pruned = new Set<string>();

/** The SHA-256 of a text, in hexadecimal. */
export async function sha256(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(digest).toHex();
}

/** A place on disk for one value. One that is damaged, or cannot be written, is just not there. */
export interface CacheEntry<T> {
  read(): Promise<T | undefined>;
  write(value: T): Promise<void>;
}

/** The entry for a key, which must hold all that the value depends on. */
export async function cacheEntry<T>(
  area: "docs" | "compiled",
  key: string,
): Promise<CacheEntry<T>> {
  const root = cacheDir();
  const path = root && join(root, area, await sha256(key));
  return {
    async read(): Promise<T | undefined> {
      const json = path && await read(path);
      return json ? JSON.parse(json) : undefined;
    },
    async write(value): Promise<void> {
      if (path) await write(path, JSON.stringify(value));
    },
  };
}

async function read(path: string): Promise<string | undefined> {
  try {
    const text = Deno.readTextFileSync(path);
    const json = text.slice(DIGEST_LENGTH);
    return text.startsWith(await sha256(json)) ? json : undefined;
  } catch {
    return undefined;
  }
}

async function write(path: string, json: string): Promise<void> {
  const text = await sha256(json) + json;
  try {
    const folder = dirname(path);
    // Entries quote the user's source, so they are private.
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!pruned.has(folder)) prune(folder);
    const temporary = join(folder, `${crypto.randomUUID()}.tmp`);
    Deno.writeTextFileSync(temporary, text, { mode: 0o600 });
    Deno.renameSync(temporary, path);
  } catch {
    // The cache is optional.
  }
}

/** Removes the oldest entries beyond the limit, once in a process. */
function prune(folder: string): void {
  pruned.add(folder);
  const entries = [...Deno.readDirSync(folder)].map(({ name }) => {
    const path = join(folder, name);
    const { size, mtime } = Deno.statSync(path);
    return { path, size: Math.max(size, BLOCK_BYTES), time: mtime?.getTime() ?? 0 };
  });
  let total = 0;
  for (const { path, size } of entries.sort((a, b) => b.time - a.time)) {
    total += size;
    if (total > MAX_CACHE_BYTES) Deno.removeSync(path);
  }
}
