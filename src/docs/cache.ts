import { cacheDir, dirname, join } from "../base/paths.ts";
import { TYPESCRIPT_VERSION } from "../syntax/typescript.ts";
import { OUTLINE_FORMAT } from "./declaration.ts";

const MAX_CACHE_BYTES = 64 * 1024 * 1024;
const BLOCK_BYTES = 4096;
const DIGEST_LENGTH = 64;

let hasPruned = false;

/** The SHA-256 of a text, in hexadecimal. */
export async function sha256(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(digest).toHex();
}

/**
 * The result of `compute`, kept on disk as JSON under `key`. An entry that is damaged, or cannot
 * be written, only costs the time to compute it again.
 */
export async function cached<T>(key: string, compute: () => Promise<T>): Promise<T> {
  const root = cacheDir();
  if (root === undefined) return await compute();
  const path = join(root, "docs", await sha256(`${OUTLINE_FORMAT} ${TYPESCRIPT_VERSION} ${key}`));
  const stored = await read(path);
  if (stored !== undefined) return JSON.parse(stored);
  const value = await compute();
  await write(path, JSON.stringify(value));
  return value;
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
    // Outlines quote the user's source, so they are private.
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!hasPruned) prune(folder);
    const temporary = join(folder, `${crypto.randomUUID()}.tmp`);
    Deno.writeTextFileSync(temporary, text, { mode: 0o600 });
    Deno.renameSync(temporary, path);
  } catch {
    // The cache is optional.
  }
}

/** Removes the oldest entries beyond the limit, once in a process. */
function prune(folder: string): void {
  hasPruned = true;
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
