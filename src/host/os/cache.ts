import { orUndefined } from "../../shared/base/errors.ts";
import { cacheDir, dirname, join } from "../../shared/base/paths.ts";
import { makePrivateFolder } from "./file_bytes.ts";

/** For each area. */
const MAX_CACHE_BYTES = 64 * 1024 * 1024;
const BLOCK_BYTES = 4096;
/** Pruning looks at every entry, so it is done about once for this much that is written. */
const BYTES_PER_PRUNING = 1024 * 1024;
const CHECKSUM_LENGTH = 16;

const encoder = new TextEncoder(), decoder = new TextDecoder();

/** The SHA-256 of a text, in hexadecimal. */
export async function sha256(text: string): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", encoder.encode(text))).toHex();
}

/** Detects a damaged entry. A SHA digest would too, but it waits for another thread. */
function checksum(bytes: Uint8Array): string {
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  let first = bytes.length, second = 0;
  for (let at = 0; at < words.length; at++) {
    first = Math.imul(first ^ words[at], 0x9e3779b1);
    first ^= first >>> 15;
    second = (second + first) | 0;
  }
  return new Uint8Array(Int32Array.of(first, second).buffer).toHex();
}

/** A place on disk for one value. One that is damaged, or cannot be written, is just not there. */
export interface CacheEntry<T> {
  /** The SHA-256 of its key. */
  digest: string;
  read(): T | undefined;
  write(value: T): void;
}

/** The entry for a key, which must hold all that the value depends on. */
export async function cacheEntry<T>(
  area: "docs" | "compiled" | "modules",
  key: unknown,
): Promise<CacheEntry<T>> {
  const root = cacheDir();
  // As JSON, since UTF-8 would make every lone surrogate the same character.
  const digest = await sha256(JSON.stringify(key));
  const path = root && join(root, area, digest);
  if (!path) return { digest, read: () => undefined, write() {} };
  return { digest, read: () => read(path), write: (value) => write(path, JSON.stringify(value)) };
}

function read<T>(path: string): T | undefined {
  const bytes = orUndefined(() => Deno.readFileSync(path)) ?? new Uint8Array();
  const json = bytes.subarray(0, -CHECKSUM_LENGTH);
  const isWhole = decoder.decode(bytes.subarray(json.length)) === checksum(json);
  return isWhole && json.length > 0 ? JSON.parse(decoder.decode(json)) : undefined;
}

function write(path: string, json: string): void {
  const bytes = encoder.encode(json);
  try {
    const folder = dirname(path);
    // Entries quote the user's source, so they are private.
    makePrivateFolder(folder);
    const temporary = join(folder, `${crypto.randomUUID()}.tmp`);
    Deno.writeFileSync(temporary, bytes, { mode: 0o600 });
    Deno.writeTextFileSync(temporary, checksum(bytes), { append: true });
    Deno.renameSync(temporary, path);
    if (Math.random() * BYTES_PER_PRUNING < Math.max(bytes.length, BLOCK_BYTES)) prune(folder);
  } catch {
    // The cache is optional.
  }
}

/** Removes the oldest entries beyond the limit. */
function prune(folder: string): void {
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
