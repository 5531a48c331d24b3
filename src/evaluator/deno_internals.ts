// The few things that Deno has and does not publish. The version of Deno is pinned, and the
// end-to-end tests reach each of them.
interface Internals {
  __nodeProcessBootstrapped?: boolean;
  Console: new (print: (text: string, level: number) => void) => Record<string, unknown>;
  core: {
    evalContext(source: string, url: string): [unknown, { thrown: unknown } | null];
    isProxy(value: unknown): boolean;
    isNativeError(value: unknown): boolean;
  };
}

const deno = Deno as unknown as Record<symbol, Internals> & { internal: symbol };
const { Console, core } = deno[deno.internal];

/** Whether `process` has been set up. That happens at its first use, and is slow. */
export function hasProcess(): boolean {
  return deno[deno.internal].__nodeProcessBootstrapped ?? false;
}

/** Whether a value is a proxy, found out without setting off its traps. */
export const isProxy: (value: unknown) => boolean = core.isProxy;

/** Whether a value is an error of any class or realm. */
export function isError(value: unknown): value is Error {
  return core.isNativeError(value) || (!isProxy(value) && value instanceof Error);
}

/** The methods of a console that formats as Deno's does and hands each line to `print`. */
export function createConsole(
  print: (text: string, isError: boolean) => void,
): Record<string, unknown> {
  return new Console((text, level) => print(text, level > 1));
}

/** A module's namespace. */
export type Namespace = Record<string, unknown>;

/** `import()` as a module at some other URL would have it. */
export type Importer = (specifier: string, options?: ImportCallOptions) => Promise<Namespace>;

const importers = new Map<string, Importer>();

/** The `import()` of a file, which resolves bare names as Deno does for a module in its place. */
export function importerFor(url: string): Importer {
  if (!importers.has(url)) {
    importers.set(url, core.evalContext("(s, o) => import(s, o)", url)[0] as Importer);
  }
  return importers.get(url)!;
}
