import { cacheDir, dirname, join } from "../../shared/base/paths.ts";

/** For each area. */
const MAX_CACHE_BYTES = 64 * 1024 * 1024;
const BLOCK_BYTES = 4096;
const DIGEST_LENGTH = 64;

const encoder = new TextEncoder(), decoder = new TextDecoder();
const pruned = new Set<string>();

/** The SHA-256 of a text or of bytes, in hexadecimal. */
export async function sha256(data: string | Uint8Array<ArrayBuffer>): Promise<string> {
  const bytes = typeof data === "string" ? encoder.encode(data) : data;
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
}

/** A place on disk for one value. One that is damaged, or cannot be written, is just not there. */
export interface CacheEntry<T> {
  read(): Promise<T | undefined>;
  write(value: T): Promise<void>;
}

/** The entry for a key, which must hold all that the value depends on. */
export async function cacheEntry<T>(
  area: "docs" | "compiled" | "modules",
  key: string,
): Promise<CacheEntry<T>> {
  const root = cacheDir();
  // As JSON, since UTF-8 would make every lone surrogate the same character.
  const path = root && join(root, area, await sha256(JSON.stringify(key)));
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
    const bytes = Deno.readFileSync(path);
    const json = bytes.subarray(0, -DIGEST_LENGTH);
    const isWhole = decoder.decode(bytes.subarray(json.length)) === await sha256(json);
    return isWhole ? decoder.decode(json) : undefined;
  } catch {
    return undefined;
  }
}

async function write(path: string, json: string): Promise<void> {
  const bytes = encoder.encode(json);
  const digest = await sha256(bytes);
  try {
    const folder = dirname(path);
    // Entries quote the user's source, so they are private.
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!pruned.has(folder)) prune(folder);
    const temporary = join(folder, `${crypto.randomUUID()}.tmp`);
    Deno.writeFileSync(temporary, bytes, { mode: 0o600 });
    Deno.writeTextFileSync(temporary, digest, { append: true });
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
