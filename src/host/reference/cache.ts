import { TYPESCRIPT_VERSION } from "../syntax/typescript.ts";
import { cacheEntry } from "../os/cache.ts";
import { OUTLINE_FORMAT } from "./declaration.ts";

/** The result of `compute`, kept on disk for this way of reading declarations. */
export async function cached<T>(key: string, compute: () => Promise<T>): Promise<T> {
  const entry = await cacheEntry<T>("docs", `${OUTLINE_FORMAT} ${TYPESCRIPT_VERSION} ${key}`);
  const stored = await entry.read();
  if (stored !== undefined) return stored;
  const value = await compute();
  await entry.write(value);
  return value;
}
