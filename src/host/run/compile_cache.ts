import { after } from "../../shared/base/timers.ts";
import {
  type PackedStatements,
  packStatements,
  unpackStatements,
} from "../../shared/code/packed_statements.ts";
import { compile, type Compiled, type CompileOptions } from "../compiler/compile.ts";
import { compilerIdentity } from "../compiler/identity.ts";
import { cacheEntry } from "../os/cache.ts";

interface Stored {
  code: string;
  packed: PackedStatements;
  /** As JSON, since only an error needs it. */
  map: string;
}

/** By then the code is on its way, and the host has nothing else to do. */
const WRITE_DELAY_MS = 30;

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
  const key = [await compilerIdentity(), options, options.dialect?.(), text];
  const entry = await cacheEntry<Stored>("compiled", key);
  const stored = entry.read();
  if (stored) return restore(stored);
  const { code, statements, map } = await compile(text, options);
  const packed = packStatements(statements);
  const caching = new Promise<void>((resolve) => after(WRITE_DELAY_MS, resolve))
    .then(() => entry.write({ code, packed, map: JSON.stringify(map) }));
  return { code, statements, map, packed, caching };
}
