// A direct `eval` is left to V8, so that it follows JavaScript's rules. Its code is not compiled, and
// so knows nothing of cells: it finds the file's names in a `with` around the whole unit.
import { RUNTIME } from "../../shared/code/generated_names.ts";
import { shield, shielded } from "../../shared/shield/shield.ts";
import { type Scope, SPECIAL_NAMES } from "./scope.ts";

const CALLED_NAME =
  /(?<!\.|\bnew\s+|[\p{ID_Continue}$])[\p{ID_Continue}$]+(?=\s*(?:\?\.\s*)?[(`])/gu;
const TEXT_OR_IMPORT = /(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<![.\w$])import(?=\s*\()/g;
const MAY_USE_THIS = /^(?!class\b)[^]*(\bthis\b|\[native code\])/;

const { apply } = Reflect;
const evalWithin = new Function(
  `${RUNTIME}names`,
  `${RUNTIME}code`,
  `with(${RUNTIME}names)return eval(${RUNTIME}code)`,
);

/** Makes a scope's names visible to the code that a unit passes to `eval`. */
export class EvalEnvironment {
  readonly #called = new Set<string>();
  readonly #names: object;

  constructor(scope: Scope, getRequire: () => unknown) {
    this.#names = new Proxy({}, {
      has: shield((_, name: string) =>
        name === "require" || SPECIAL_NAMES.has(name) || scope.declares(name)
      ),
      get: (_, name) => {
        if (typeof name !== "string") return undefined;
        const value = name === "require" ? getRequire() : scope.cell(name).v;
        return shielded(() => this.#unbound(name, value));
      },
      set(_, name: string, value): boolean {
        scope.cell(name).v = value;
        return true;
      },
    });
  }

  /** Evaluates the unit's own code. */
  load(code: string): unknown {
    return evalWithin(this.#names, code);
  }

  /** Rewrites the code that is passed to `eval`, so that its `import()` is the file's. */
  prepare(code: unknown): unknown {
    if (typeof code !== "string") return code;
    for (const name of code.match(CALLED_NAME) ?? []) this.#called.add(name);
    if (!code.includes("import")) return code;
    return code.replace(TEXT_OR_IMPORT, (found, quote) => quote ? found : `${RUNTIME}.import`);
  }

  /** A function that is found by `with` is called with that object as `this`, and must not see it. */
  #unbound(name: string, value: unknown): unknown {
    if (typeof value !== "function" || !this.#called.has(name)) return value;
    if (!MAY_USE_THIS.test(Function.prototype.toString.call(value))) return value;
    return new Proxy(value, {
      apply: (_, receiver, args) =>
        apply(value, receiver === this.#names ? undefined : receiver, args),
    });
  }
}
