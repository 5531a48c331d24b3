import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";
import { importMetaEnv } from "./import_meta_env.ts";
import type { ModuleExports } from "./module_exports.ts";
import type { ImportRules, ProjectResolver } from "./project_resolver.ts";

/** What an importer needs of the loader. */
export interface ModuleLoading {
  readonly resolver: ProjectResolver;
  import(specifier: string, from: string, attributes?: ImportAttributes): Promise<ModuleExports>;
  importSync(specifier: string, from: string): ModuleExports;
}

/** A file that imports: a module, a `.irt` file, or the prompt in its folder. */
export class Importer {
  readonly #loader: ModuleLoading;
  #meta: ImportMeta | undefined;
  #knownRules: ImportRules | undefined;

  constructor(loader: ModuleLoading, readonly url: string, readonly isMain = false) {
    this.#loader = loader;
  }

  get rules(): ImportRules {
    return this.#knownRules ??= shielded(() => this.#loader.resolver.importRules(this.url));
  }

  /** Runs an import declaration. Unlike a namespace, the result is never taken for a promise. */
  async load(specifier: string, attributes?: ImportAttributes): Promise<ModuleExports> {
    const exports = await resumed(this.#loader.import(specifier, this.url, attributes));
    return exports.seenBy(this.rules.interop);
  }

  loadSync(specifier: string): ModuleExports {
    return shielded(() => this.#loader.importSync(specifier, this.url).seenBy(this.rules.interop));
  }

  /** The `import()` of this file. */
  async import(specifier: unknown, options?: ImportCallOptions): Promise<Namespace> {
    return (await resumed(this.load(`${specifier}`, options?.with))).namespace;
  }

  get meta(): ImportMeta {
    return this.#meta ??= shielded(() => this.#createMeta());
  }

  #createMeta(): ImportMeta {
    const { url, isMain: main } = this;
    const filename = fromFileUrl(url);
    const resolve = (specifier: unknown): string =>
      shielded(() => this.#loader.resolver.urlOf(`${specifier}`, url));
    return Object.assign(
      Object.create(null, { env: { value: importMetaEnv, writable: true, configurable: true } }),
      { url, main, filename, dirname: dirname(filename), resolve },
    );
  }
}
