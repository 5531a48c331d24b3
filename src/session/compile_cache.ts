import { OWN_CODE } from "../base/entry_points.ts";
import { packStatements, unpackStatements } from "../base/packed_statements.ts";
import { compile, type Compiled, type CompileOptions } from "../syntax/compile.ts";
import { cacheEntry } from "../system/cache.ts";

type Stored = Required<Omit<Compiled, "statements" | "probes">>;

/** By then the code is on its way, and the host has nothing else to do. */
const WRITE_DELAY_MS = 30;

/** What tells this compiler from any other: its source, or the hash in its bundle's name. */
function compilerIdentity(): string | undefined {
  if (!import.meta.url.endsWith(".ts")) return import.meta.url;
  if (!OWN_CODE.startsWith("file:")) return undefined;
  return ["syntax/", "base/"].flatMap((name) => {
    const folder = new URL(name, OWN_CODE);
    return [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile).map(({ name }) => name)
      .sort().map((file) => Deno.readTextFileSync(new URL(file, folder)));
  }).join("\0");
}

/** Compiles a file, or reads what the same compiler made of the same text before. */
export async function compileCached(text: string, options: CompileOptions): Promise<Compiled> {
  const identity = compilerIdentity();
  if (identity === undefined) return await compile(text, options);
  const key = `${identity}\0${JSON.stringify(options)}\0${text}`;
  const entry = await cacheEntry<Stored>("compiled", key);
  const stored = await entry.read();
  if (stored) return { ...stored, statements: unpackStatements(stored.packed) };
  const { statements, ...rest } = await compile(text, options);
  const fresh = { ...rest, packed: packStatements(statements) };
  setTimeout(() => entry.write(fresh), WRITE_DELAY_MS);
  return { ...fresh, statements };
}
