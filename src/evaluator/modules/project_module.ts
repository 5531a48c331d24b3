import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import type { CompiledModule, ModuleRequest } from "../../shared/protocol/modules.ts";
import { resumed, shielded, unshielded } from "../../shared/shield/shield.ts";
import type { Namespace } from "../deno_internals.ts";
import { tidy } from "../errors/errors.ts";
import { ImportedName, type ImportSource } from "./imported_name.ts";
import type { Importer } from "./importer.ts";
import { createNamespace, type Exports, fixNamespace, namespaceOf, wholeOf } from "./namespaces.ts";
import { createNodeModule, type NodeModule, requireFor } from "./node_modules.ts";
import type { Target } from "./targets.ts";

type Getter = () => unknown;
type Body = Generator<void> | AsyncGenerator<void>;

let lastId = 0;

/** One of a module's imports, and what it has led to. */
export class Link implements ImportSource {
  target!: Target;
  /** Set once that module is loaded, if it is the project's. */
  module: ProjectModule | undefined;
  /** Set once that module has run, if it is not. */
  foreign: Exports | undefined;

  constructor(readonly request: ModuleRequest, readonly importer: Importer) {}

  get specifier(): string {
    return this.request.specifier;
  }

  get namespace(): Namespace | undefined {
    const exports = this.module?.exports ?? this.foreign;
    return exports && namespaceOf(exports, this.importer.interop);
  }

  get isLenient(): boolean {
    return this.importer.becomesCommonJs;
  }

  get isComplete(): boolean {
    return this.module ? this.module.hasFinished : this.foreign !== undefined;
  }
}

/** A module of the project. Its compiled code calls the methods here for what a function cannot say. */
export class ProjectModule {
  /** Tells this instance from an earlier one of the same file. */
  readonly id = ++lastId;
  readonly links: Link[];
  readonly exports: Exports;
  /** Node's `module`, if its code wants one. */
  readonly nodeModule: NodeModule | undefined;
  hasStarted = false;
  hasFinished = false;
  /** Set while it waits, for its own top-level await or for an import's. */
  pending: Promise<void> | undefined;
  failure: { thrown: unknown } | undefined;
  /** The imports as variables, for `eval` and for sessions. */
  readonly importedNames: Namespace = Object.create(null);
  readonly #namespace = createNamespace();
  /** For each export that is another module's: the link, and the name there. */
  readonly #passedOn = new Map<string, [Link, string | null]>();
  #run: (() => unknown) | undefined;

  /** `required` is the `module` that Node has made for it, if `require` got there first. */
  constructor(
    readonly importer: Importer,
    readonly compiled: CompiledModule,
    required?: NodeModule,
  ) {
    this.links = compiled.requests.map((request) => new Link(request, importer));
    const usesModule = compiled.nodeNames.some((name) => !name.startsWith("__"));
    this.nodeModule = usesModule ? required ?? createNodeModule(importer.url) : undefined;
    this.exports = compiled.isCommonJs ? this.nodeModule! : { namespace: this.#namespace };
    for (const [name, link, imported] of compiled.reexports) {
      this.#passOn(name, this.links[link], imported);
    }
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
    if (!body.prototype || Object.hasOwn(body.prototype, "constructor")) {
      this.#run = body.bind(self, ...values as []);
      return;
    }
    const steps: Body = Reflect.apply(body, self, values);
    steps.next();
    this.#run = steps.next.bind(steps);
  }

  /** Runs the module's statements, once the imports that still wait are done. */
  start(): void {
    this.hasStarted = true;
    const waiting = this.links.flatMap(({ module }) => module?.pending ?? []);
    const run = (): unknown => {
      this.takeStarredNames();
      return unshielded(this.#run!);
    };
    if (waiting.length === 0 && !this.compiled.isAsync) {
      run();
      return this.#finish();
    }
    const running = waiting.length > 0
      ? resumed(Promise.all(waiting)).then(run)
      : run() as Promise<void>;
    this.pending = resumed(running).then(() => this.#finish());
  }

  /** Adds the names of `export *` that are known by now. */
  takeStarredNames(seen = new Set<ProjectModule>()): void {
    if (this.hasFinished || this.compiled.stars.length === 0 || seen.has(this)) return;
    seen.add(this);
    for (const link of this.compiled.stars.map((index) => this.links[index])) {
      link.module?.takeStarredNames(seen);
      for (const name of Object.keys(link.namespace ?? {})) {
        if (name !== "default" && !(name in this.#namespace)) this.#passOn(name, link, name);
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

  imported(local: string, link: number, exported: string | null): ImportedName {
    const name = new ImportedName(this.links[link], exported);
    Object.defineProperty(this.importedNames, local, {
      get: () => name.v,
      set: (value) => name.v = value,
    });
    return name;
  }

  export(getters: [name: string, get: Getter][], anonymousDefault?: Getter): void {
    for (const [name, get] of getters) this.#define(name, get);
    if (anonymousDefault) Object.defineProperty(anonymousDefault, "name", { value: "default" });
  }

  #define(name: string, get: Getter): void {
    Object.defineProperty(this.#namespace, name, { get, enumerable: true, configurable: true });
  }

  #passOn(name: string, link: Link, imported: string | null): void {
    this.#passedOn.set(name, [link, imported]);
    this.#define(name, () => {
      const { namespace } = link;
      return namespace && (imported === null ? wholeOf(namespace) : namespace[imported]);
    });
  }

  /** What can no longer change becomes a plain value, and a type that was passed on is dropped. */
  #finish(): void {
    const namespace = this.#namespace;
    const exports = Object.keys(namespace).flatMap((name): [string, PropertyDescriptor][] => {
      const [link, imported] = this.#passedOn.get(name) ?? [];
      const live = Object.getOwnPropertyDescriptor(namespace, name)!;
      if (!link) return [[name, this.compiled.live.includes(name) ? live : { value: live.get!() }]];
      if (!link.isComplete) return [[name, live]];
      if (imported === null) return [[name, { value: live.get!() }]];
      const source = link.namespace!;
      const theirs = Object.getOwnPropertyDescriptor(source, imported!);
      return imported! in source ? [[name, theirs?.writable === false ? theirs : live]] : [];
    });
    fixNamespace(namespace, exports);
    if (this.nodeModule) this.nodeModule.loaded = true;
    this.hasFinished = true;
    this.pending = this.#run = undefined;
  }
}
