import { OWN_CODE } from "../../shared/base/entry_points.ts";
import {
  type PackedStatements,
  packStatements,
  unpackStatements,
} from "../../shared/code/packed_statements.ts";
import { compile, type Compiled, type CompileOptions } from "../compiler/compile.ts";
import { cacheEntry } from "../os/cache.ts";

interface Stored {
  code: string;
  packed: PackedStatements;
  /** As JSON, since only an error needs it. */
  map: string;
}

/** By then the code is on its way, and the host has nothing else to do. */
const WRITE_DELAY_MS = 30;

/** What tells this compiler from any other: its source, or the hash in its bundle's name. */
function compilerIdentity(): string | undefined {
  if (!import.meta.url.endsWith(".ts")) return import.meta.url;
  if (!OWN_CODE.startsWith("file:")) return undefined;
  return ["host/compiler/", "host/syntax/", "shared/code/", "shared/base/"].flatMap((name) => {
    const folder = new URL(name, OWN_CODE);
    return [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile).map(({ name }) => name)
      .sort().map((file) => Deno.readTextFileSync(new URL(file, folder)));
  }).join("\0");
}

/** Nothing is unpacked until it is used, so that the evaluator gets its code sooner. */
function restore({ code, packed, map: json }: Stored): Compiled {
  let statements: Compiled["statements"] | undefined, map: Compiled["map"] | undefined;
  return {
    code,
    packed,
    get statements(): Compiled["statements"] {
      return statements ??= unpackStatements(packed);
    },
    get map(): Compiled["map"] {
      return map ??= JSON.parse(json);
    },
  };
}

/** Compiles a file, or reads what the same compiler made of the same text before. */
export async function compileCached(text: string, options: CompileOptions): Promise<Compiled> {
  const identity = compilerIdentity();
  if (identity === undefined) return await compile(text, options);
  const key = `${identity}\0${JSON.stringify(options)}\0${text}`;
  const entry = await cacheEntry<Stored>("compiled", key);
  const stored = await entry.read();
  if (stored) return restore(stored);
  const { code, statements, map } = await compile(text, options);
  const packed = packStatements(statements);
  const caching = new Promise((resolve) => setTimeout(resolve, WRITE_DELAY_MS))
    .then(() => entry.write({ code, packed, map: JSON.stringify(map) }));
  return { code, statements, map, packed, caching };
}
