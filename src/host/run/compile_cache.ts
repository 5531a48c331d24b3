import { after } from "../../shared/deno/timers.ts";
import {
  type PackedStatements,
  packStatements,
  unpackStatements,
} from "../../shared/code/packed_statements.ts";
import type { Dialect } from "../../shared/protocol/modules.ts";
import { compile, type Compiled, type CompileOptions } from "../compiler/compile.ts";
import { compilerIdentity } from "../compiler/identity.ts";
import { cacheEntry } from "../os/cache.ts";

interface Stored {
  code: string;
  packed: PackedStatements;
  /** As JSON, since only an error needs it. */
  map: string;
  /** As JSON, if the code depends on it. Most does not, and then no config is looked for. */
  dialect?: string;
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
export async function compileCached(
  text: string,
  options: Required<CompileOptions>,
): Promise<Compiled> {
  const entry = await cacheEntry<Stored>("compiled", [await compilerIdentity(), options, text]);
  const stored = entry.read();
  if (stored && (!stored.dialect || stored.dialect === JSON.stringify(options.dialect()))) {
    return restore(stored);
  }
  let dialect: string | undefined;
  const { code, statements, map } = await compile(text, {
    ...options,
    dialect(): Dialect {
      const asked = options.dialect();
      dialect = JSON.stringify(asked);
      return asked;
    },
  });
  const packed = packStatements(statements);
  let timer: Disposable | undefined = after(WRITE_DELAY_MS, finishCaching);
  function finishCaching(): void {
    if (!timer) return;
    timer[Symbol.dispose]();
    timer = undefined;
    entry.write({ code, packed, map: JSON.stringify(map), dialect });
  }
  return { code, statements, map, packed, finishCaching };
}
