import { displayPath, fromFileUrl } from "../../shared/base/paths.ts";
import { resumed, shield } from "../../shared/shield/shield.ts";
import { placeError } from "../errors/stack_traces.ts";
import type { Exports } from "./namespaces.ts";
import type { Link, ProjectModule } from "./project_module.ts";
import type { Registry } from "./registry.ts";

/** Pauses at each import that Deno is to load, and goes on with what that gave. */
type Walk = Generator<Link, void, Exports>;

/** The evaluations whose code is on the stack. One calls another through `require`. */
const running: Evaluation[] = [];

/** Runs a module after its imports, in the language's order. The same walk serves `require`. */
export class Evaluation {
  readonly #registry: Registry;
  readonly #root: ProjectModule;
  /** The modules that wait for their imports. Meeting one again is a cycle. */
  readonly #waiting = new Set<ProjectModule>();
  readonly #walk: Walk;
  #isSync = false;

  constructor(registry: Registry, root: ProjectModule) {
    this.#registry = registry;
    this.#root = root;
    this.#walk = this.#visit(root);
  }

  async run(load: (link: Link) => Promise<Exports>): Promise<void> {
    for (let link = this.#resume(() => this.#walk.next()); link;) {
      link = this.#resume(
        await resumed(
          load(link).then(
            (exports) => () => this.#walk.next(exports),
            (error) => () => this.#walk.throw(error),
          ),
        ),
      );
    }
    await resumed(this.#root.pending);
  }

  runSync(load: (link: Link) => Exports): void {
    this.#isSync = true;
    for (let link = this.#resume(() => this.#walk.next()); link;) {
      link = this.#resume(() => {
        let exports: Exports;
        try {
          exports = load(link!);
        } catch (error) {
          return this.#walk.throw(error);
        }
        return this.#walk.next(exports);
      });
    }
  }

  #resume(step: () => IteratorResult<Link, void>): Link | void {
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
    if (module.hasStarted || running.some((each) => each.#waiting.has(module))) return;
    this.#waiting.add(module);
    module.takeStarredNames();
    try {
      for (const link of module.links) yield* this.#follow(link, module);
      // Another evaluation may have got here while this one waited.
      if (!module.hasStarted) this.#start(module);
      else if (module.failure) throw (module.failure as { thrown: unknown }).thrown;
    } finally {
      this.#waiting.delete(module);
    }
  }

  *#follow(link: Link, module: ProjectModule): Walk {
    // It may have failed before, and been mended since.
    if (link.module) this.#registry.link(link);
    if (link.module) yield* this.#visit(link.module);
    else if (!link.foreign) {
      try {
        link.foreign = yield link;
      } catch (error) {
        const { line, column } = link.request;
        throw placeError(error, { file: fromFileUrl(module.importer.url), line, column });
      }
    } else return;
    // A module in a cycle may want a name that comes this way before the rest have run.
    if (link.module?.compiled.isCommonJs ?? true) {
      for (const waiting of this.#waiting) waiting.takeStarredNames();
    }
  }

  #start(module: ProjectModule): void {
    const fail = (thrown: unknown): void => {
      module.failure = { thrown };
      this.#registry.forget(module.importer.url);
    };
    try {
      module.start();
      module.pending?.catch(shield(fail));
    } catch (thrown) {
      fail(thrown);
      throw thrown;
    }
  }
}
