import { displayPath, fromFileUrl } from "../../shared/base/paths.ts";
import { resumed, shield } from "../../shared/shield/shield.ts";
import type { ModuleExports } from "./module_exports.ts";
import type { Dependency, ProjectModule } from "./project_module.ts";
import type { Registry } from "./registry.ts";

/** Pauses at each package that loads asynchronously, and goes on with its exports. */
type Walk = Generator<Promise<ModuleExports>, void, ModuleExports>;

/** Loads a package or a built-in module. */
type LoadExternal = (dependency: Dependency) => ModuleExports | Promise<ModuleExports>;

/** The evaluations whose code is on the stack. One calls another through `require`. */
const running: Evaluation[] = [];

/** Runs a module after its imports, in the language's order, for `import` or for `require`. */
export class Evaluation {
  /** The modules whose imports are being run. Meeting one again is a cycle. */
  readonly #ancestors = new Set<ProjectModule>();
  #isSync = false;

  constructor(private readonly registry: Registry, private readonly loadExternal: LoadExternal) {}

  async run(root: ProjectModule): Promise<void> {
    const walk = this.#visit(root);
    for (let loading = this.#resume(() => walk.next()); loading;) {
      const step = loading.then(
        (exports) => () => walk.next(exports),
        (error) => () => walk.throw(error),
      );
      loading = this.#resume(await resumed(step));
    }
    await resumed(root.pending);
  }

  /** The function that loads packages must not return a promise. */
  runSync(root: ProjectModule): void {
    this.#isSync = true;
    this.#resume(() => this.#visit(root).next());
  }

  #resume(step: () => ReturnType<Walk["next"]>): Promise<ModuleExports> | void {
    running.push(this);
    try {
      return step().value;
    } finally {
      running.pop();
    }
  }

  *#visit(module: ProjectModule): Walk {
    if (module.failure) throw module.failure.thrown;
    if (this.#isSync && (module.pending || (module.compiled.isAsync && !module.hasStarted))) {
      const name = displayPath(fromFileUrl(module.importer.url));
      const error = new Error(
        `Cannot require ${name}, since it awaits at its top level. Use import.`,
      );
      throw Object.defineProperty(error, "code", { value: "ERR_REQUIRE_ASYNC_MODULE" });
    }
    if (this.#ancestors.has(module)) {
      const stack = [...this.#ancestors];
      const members = stack.slice(stack.indexOf(module) + 1);
      for (const member of members) member.cycleRoot = module;
    }
    if (module.hasStarted || running.some((each) => each.#ancestors.has(module))) return;
    this.#ancestors.add(module);
    // An earlier attempt may have entered its cycle elsewhere.
    module.cycleRoot = undefined;
    try {
      for (const dependency of module.dependencies) yield* this.#visitDependency(dependency);
      // Another evaluation may have started it while this one waited.
      if (module.hasStarted) yield* this.#visit(module);
      else this.#start(module);
    } finally {
      this.#ancestors.delete(module);
    }
  }

  *#visitDependency(dependency: Dependency): Walk {
    // That module may have failed before, and been fixed since.
    if (dependency.module) this.registry.link(dependency);
    if (dependency.module) return yield* this.#visit(dependency.module);
    if (dependency.external) return;
    try {
      const loaded = this.loadExternal(dependency);
      dependency.external = loaded instanceof Promise ? yield loaded : loaded;
    } catch (error) {
      throw dependency.place(error);
    }
  }

  #start(module: ProjectModule): void {
    const { url } = module.importer;
    const fail = (thrown: unknown): void => {
      module.failure = { thrown };
      this.registry.forget(url);
    };
    try {
      module.start(() => this.registry.noteLoaded(url, module.exports));
      module.pending?.catch(shield(fail));
    } catch (thrown) {
      fail(thrown);
      throw thrown;
    }
  }
}
