import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import type { Namespace } from "../deno_internals.ts";
import { importMetaEnv } from "./import_meta_env.ts";
import { type Exports, type Interop, namespaceOf } from "./namespaces.ts";
import type { Targets } from "./targets.ts";

/** What an importer needs of the loader. */
export interface ModuleLoading {
  readonly targets: Targets;
  import(specifier: string, from: string, attributes?: ImportAttributes): Promise<Exports>;
  importSync(specifier: string, from: string): Exports;
}

/** A file as one that imports: a module, a `.irt` file, or the prompt in its folder. */
export class Importer {
  readonly #loader: ModuleLoading;
  #meta: ImportMeta | undefined;
  #style: { interop: Interop; becomesCommonJs: boolean } | undefined;

  constructor(loader: ModuleLoading, readonly url: string, readonly isMain = false) {
    this.#loader = loader;
  }

  get interop(): Interop {
    return (this.#style ??= this.#loader.targets.styleOf(this.url)).interop;
  }

  /** Whether the project's own compiler would turn this file into CommonJS. */
  get becomesCommonJs(): boolean {
    return (this.#style ??= this.#loader.targets.styleOf(this.url)).becomesCommonJs;
  }

  async import(specifier: unknown, options?: ImportCallOptions): Promise<Namespace> {
    const exports = await resumed(this.#loader.import(`${specifier}`, this.url, options?.with));
    return namespaceOf(exports, this.interop);
  }

  importSync(specifier: string): Namespace {
    return shielded(() => namespaceOf(this.#loader.importSync(specifier, this.url), this.interop));
  }

  /** The URL that a specifier means here. A path need not lead to a file. */
  resolve(specifier: string): string {
    return shielded(() => this.#loader.targets.urlOf(specifier, this.url));
  }

  get meta(): ImportMeta {
    return this.#meta ??= shielded(() => this.#createMeta());
  }

  #createMeta(): ImportMeta {
    const { url, isMain: main } = this;
    const filename = fromFileUrl(url);
    const resolve = (specifier: unknown): string => this.resolve(`${specifier}`);
    return Object.assign(
      Object.create(null, { env: { value: importMetaEnv, writable: true, configurable: true } }),
      { url, main, filename, dirname: dirname(filename), resolve },
    );
  }
}
