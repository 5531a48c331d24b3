import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import { importerFor, type Namespace } from "../deno_internals.ts";
import type { Origin, Scope } from "../scope/scope.ts";

/** The local name and the exported name of an import; null stands for the whole namespace. */
export type Binding = [local: string, exported: string | null];

type Require = ((specifier: string) => unknown) & { resolve(specifier: string): string };

const EMPTY_MODULE = "data:text/javascript,";
const requires = new Map<string, Require>();

/** The `require` of a file. */
export function requireFor(url: string): Require {
  if (!requires.has(url)) {
    // Loaded here, and synchronously, because it is slow to load and few files use it.
    // deno-lint-ignore no-process-global
    requires.set(url, process.getBuiltinModule("node:module").createRequire(url));
  }
  return requires.get(url)!;
}

/** The URL that a specifier means in a file. */
export function resolveFrom(url: string, specifier: string): string {
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, url).href;
  // Only a resolve hook can ask Deno on behalf of another module, and only an import calls one.
  // It does so at once, and is then given an empty module to load.
  let resolved: string | undefined;
  let failure: string | undefined;
  // deno-lint-ignore no-process-global
  const hooks = process.getBuiltinModule("node:module").registerHooks({
    resolve(_name, evaluator, next) {
      try {
        resolved = next(specifier, evaluator).url;
      } catch (error) {
        failure = messageOf(error);
      }
      return { url: EMPTY_MODULE, shortCircuit: true };
    },
  });
  importerFor(url)(EMPTY_MODULE).catch(() => {});
  hooks.deregister();
  // Deno takes a bare name that it cannot resolve for a relative path.
  const isGuess = !URL.canParse(specifier) && resolved === new URL(specifier, url).href &&
    !isFile(resolved);
  if (resolved && !isGuess) return resolved;
  throw new TypeError(failure ?? `Cannot resolve "${specifier}": it is not a dependency`);
}

function isFile(url: string): boolean {
  try {
    return !url.includes("#") && Deno.statSync(new URL(url)).isFile;
  } catch {
    return false;
  }
}

/** The `import.meta` of a file. */
export function importMeta(url: string, main: boolean): ImportMeta {
  const filename = fromFileUrl(url);
  const resolve = (specifier: string): string => resolveFrom(url, specifier);
  return Object.assign(Object.create(null), {
    url,
    main,
    filename,
    dirname: dirname(filename),
    resolve,
  });
}

/** Declares imported names, which follow the module's exports. Returns those that it lacks. */
export function bindImports(
  scope: Scope,
  namespace: Namespace,
  { specifier, from, bindings }: Omit<Origin, "exported"> & { bindings: Binding[] },
): string[] {
  const missing: string[] = [];
  for (const [local, exported] of bindings) {
    const cell = scope.cell(local);
    scope.origins.set(local, { specifier, from, exported });
    if (exported === null) cell.const = namespace;
    else if (exported in namespace) cell.follow(() => namespace[exported]);
    else {
      // It may be a type, which only a use of it as a value can disprove.
      missing.push(exported);
      cell.follow(() => {
        throw new SyntaxError(
          `The module "${specifier}" does not provide an export named "${exported}"`,
        );
      });
    }
  }
  return missing;
}

/** Imports a module and puts each of its named exports in scope. */
export async function importAll(scope: Scope, specifier: string, from: string): Promise<Namespace> {
  const namespace = await importerFor(from)(specifier);
  const bindings = Object.keys(namespace).filter(isVariableName).map((
    name,
  ): Binding => [name, name]);
  bindImports(scope, namespace, { specifier, from, bindings });
  return namespace;
}
