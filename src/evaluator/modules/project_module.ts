import { orUndefined } from "../../shared/base/errors.ts";
import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import type { CompiledModule, ModuleRequest } from "../../shared/protocol/modules.ts";
import { resumed, shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";
import { tidy } from "../errors/errors.ts";
import { placeError } from "../errors/stack_traces.ts";
import { EsExports, lookUpIn } from "./es_exports.ts";
import type { ExportSlot } from "./export_slot.ts";
import { CommonJsExports, exportsOf, requiredSlot } from "./external_exports.ts";
import { ImportedName, type ImportSource } from "./imported_name.ts";
import type { Importer } from "./importer.ts";
import { type Lookup, missingExport, type ModuleExports } from "./module_exports.ts";
import { createNodeModule, type NodeModule, requireFor } from "./node_modules.ts";
import type { ResolvedImport } from "./project_resolver.ts";

type Getter = () => unknown;
type Body = Generator<void> | AsyncGenerator<void>;

let lastId = 0;

/** One `import` or `export … from` of a module, and the module that it leads to. */
export class Dependency implements ImportSource {
  resolved!: ResolvedImport;
  /** Set once that module is linked, if irt runs it. */
  module: ProjectModule | undefined;
  /** Set once that module has loaded, if it is a package, a data file or a stub. */
  external: ModuleExports | undefined;

  constructor(readonly request: ModuleRequest, readonly importer: Importer) {}

  get specifier(): string {
    return this.request.specifier;
  }

  get exports(): ModuleExports | undefined {
    return (this.module?.exports ?? this.external)?.seenBy(this.importer.rules.interop);
  }

  get hasRun(): boolean {
    return this.module ? this.module.hasFinished : this.external !== undefined;
  }

  lookUp(name: string | null): Lookup {
    const found = lookUpIn(this, name);
    // Between two CommonJS modules a missing name is undefined, and may be set later.
    const isLenient = !found && this.importer.rules.becomesCommonJs &&
      this.exports instanceof CommonJsExports;
    return isLenient ? "pending" : found;
  }

  /** Gives an error the position of this import. */
  place<T>(error: T): T {
    const { line, column } = this.request;
    return placeError(error, { file: fromFileUrl(this.importer.url), line, column });
  }
}

/** One instance of a project's module. Its compiled code calls the methods at the end. */
export class ProjectModule {
  /** Tells this instance from an earlier one of the same file. */
  readonly id = ++lastId;
  readonly dependencies: Dependency[];
  /** Node's `module`, if its code uses that, `exports` or `require`. */
  readonly nodeModule: NodeModule | undefined;
  hasStarted = false;
  hasFinished = false;
  /** Set while it waits, for its own top-level await or for an import's. */
  pending: Promise<void> | undefined;
  /** The module through which its cycle was entered. Its other importers wait for that too. */
  cycleRoot: ProjectModule | undefined;
  failure: { thrown: unknown } | undefined;
  /** The imports as variables, for `eval` and for sessions. */
  readonly importedNames: Namespace = Object.create(null);
  readonly #esExports: EsExports;
  readonly #imports: [Dependency, name: string | null][];
  readonly #constants: ExportSlot[] = [];
  /** The imports that its top level has used as values, with their exported names. */
  readonly #copied: [name: string | null, read: Getter][] = [];
  #run: (() => unknown) | undefined;

  /** `required` is the `module` that Node has made for it, if `require` got there first. */
  constructor(
    readonly importer: Importer,
    readonly compiled: CompiledModule,
    required?: NodeModule,
  ) {
    this.dependencies = compiled.requests.map((request) => new Dependency(request, importer));
    const usesModule = compiled.nodeNames.some((name) => !name.startsWith("__"));
    this.nodeModule = usesModule ? required ?? createNodeModule(importer.url) : undefined;
    this.#esExports = new EsExports(compiled, this.dependencies);
    this.#imports = compiled.reexports.map(([, at, name]) => [this.dependencies[at], name]);
  }

  get exports(): ModuleExports {
    if (!this.compiled.isCommonJs) return this.#esExports;
    const { exports } = this.nodeModule!;
    return this.hasFinished
      ? exportsOf(exports)
      : new CommonJsExports(exports, { isComplete: false });
  }

  /** Declares the module's functions and exports. `wrapper` is its compiled code, evaluated. */
  instantiate(wrapper: unknown): void {
    const { nodeModule, importer, compiled } = this;
    const filename = fromFileUrl(importer.url);
    const variables = {
      module: nodeModule,
      exports: nodeModule?.exports,
      require: nodeModule && requireFor(nodeModule, importer.isMain),
      __filename: filename,
      __dirname: dirname(filename),
    };
    const body = (wrapper as (module: this) => () => Body)(this);
    const self = compiled.isCommonJs ? variables.exports : undefined;
    const values = compiled.nodeNames.map((name) => variables[name]);
    const isGenerator = body.prototype && !Object.hasOwn(body.prototype, "constructor");
    if (!isGenerator) return void (this.#run = body.bind(self, ...values as []));
    const steps: Body = Reflect.apply(body, self, values);
    steps.next();
    this.#run = steps.next.bind(steps);
  }

  /** Runs the module's statements, after the imports that still await something. */
  start(onFinished: () => void): void {
    this.hasStarted = true;
    this.#checkImports();
    const waiting = this.dependencies.flatMap(({ module }) => module ? module.#waits() : []);
    const run = (): unknown => unshielded(this.#run!);
    const finish = (): void => {
      for (const slot of this.#constants) slot.isConstant = true;
      if (this.nodeModule) this.nodeModule.loaded = true;
      this.hasFinished = true;
      this.pending = this.#run = undefined;
      this.#esExports.complete();
      onFinished();
    };
    if (waiting.length === 0 && !this.compiled.isAsync) {
      run();
      return finish();
    }
    const running = waiting.length > 0 ? resumed(Promise.all(waiting)).then(run) : run();
    this.pending = resumed(running).then(finish);
  }

  #waits(): Promise<void>[] {
    const outer = this.cycleRoot ? this.cycleRoot.#waits() : [];
    return this.pending ? [this.pending, ...outer] : outer;
  }

  /** Whether its top level has used an imported value, and so may have kept it. */
  hasCopied(name: string, value: unknown): boolean {
    return this.hasFinished &&
      this.#copied.some(([exported, read]) => exported === name && orUndefined(read) === value);
  }

  /** In TypeScript a missing name may be a type, so there it is an error only where it is used. */
  #checkImports(): void {
    for (const [dependency, name] of this.#imports) {
      const { module, specifier } = dependency;
      if (name === null || module?.compiled.isCommonJs !== false) continue;
      const found = dependency.lookUp(name);
      if (found === "ambiguous" || (!found && this.compiled.isPlainEsModule)) {
        throw dependency.place(missingExport(specifier, name, found));
      }
    }
  }

  get meta(): ImportMeta {
    return this.importer.meta;
  }

  import(specifier: string, options?: ImportCallOptions): Promise<Namespace> {
    return this.importer.import(specifier, options);
  }

  tidy(thrown: unknown): void {
    shielded(() => tidy(thrown));
  }

  imported(local: string, request: number, exported: string | null): ImportedName {
    const name = new ImportedName(this.dependencies[request], exported);
    this.#imports.push([this.dependencies[request], exported]);
    if (this.compiled.copiedNames.includes(local)) this.#copied.push([exported, () => name.v]);
    Object.defineProperty(this.importedNames, local, {
      get: () => name.v,
      set: (value) => name.peek = value,
    });
    return name;
  }

  export(getters: [name: string, get: Getter][], anonymousDefault?: Getter): void {
    for (const [name, get] of getters) {
      const slot = this.#esExports.declare(name, get);
      if (!this.compiled.mutableExports.includes(name)) this.#constants.push(slot);
    }
    if (anonymousDefault) Object.defineProperty(anonymousDefault, "name", { value: "default" });
  }

  /** Makes the variables of `const { a } = require(…)` follow the slots that they were read from. */
  required<T>(
    value: T,
    assign: (local: string, value: unknown) => void,
    bindings: [local: string, exported: string | null][],
  ): T {
    shielded(() => {
      for (const [local, exported] of bindings) {
        const slot = requiredSlot(value, exported);
        slot?.follow((replacement) => assign(local, replacement));
        if (this.compiled.copiedNames.includes(local)) {
          this.#copied.push([exported, () => slot?.value]);
        }
      }
    });
    return value;
  }
}
