import { toFileUrl } from "../base/paths.ts";

const TIME_LIMIT_SECONDS = 10;
let imports = 0;

/** Serves the text in place of the file, so that relative imports and positions stay right. */
async function serveSource(url: string, text: string): Promise<{ deregister(): void }> {
  const { registerHooks, stripTypeScriptTypes } = await import("node:module");
  const source = stripTypeScriptTypes(text);
  return registerHooks({
    load: (wanted, context, next) =>
      wanted === url ? { format: "module", source, shortCircuit: true } : next(wanted, context),
  });
}

/**
 * Runs a config file for its default export. Its console is silent, since the evaluator runs it
 * again for the user to see. `source` stands in for a file that Deno cannot read as it is.
 */
export async function importRc(path: string, source?: string): Promise<unknown> {
  const url = `${toFileUrl(path)}?load=${++imports}`;
  const hooks = source === undefined ? undefined : await serveSource(url, source);
  const loud = { ...console };
  const { exit } = Deno;
  const { promise: tooLate, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => reject(new Error(`the file did not finish within ${TIME_LIMIT_SECONDS} seconds`)),
    TIME_LIMIT_SECONDS * 1000,
  );
  try {
    for (const [name, member] of Object.entries(loud)) {
      if (typeof member === "function") Reflect.set(console, name, () => {});
    }
    Reflect.set(Deno, "exit", () => {
      throw new Error("a config file cannot exit");
    });
    return (await Promise.race([import(url), tooLate])).default;
  } finally {
    clearTimeout(timer);
    Object.assign(console, loud);
    Reflect.set(Deno, "exit", exit);
    hooks?.deregister();
  }
}
