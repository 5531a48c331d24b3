// `stub`, `spy` and `stub_module`.
import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { nearestName } from "../../shared/base/nearest_name.ts";
import { displayPath, fromFileUrl } from "../../shared/base/paths.ts";
import { type AnyFunction, shield } from "../../shared/shield/shield.ts";
import { prototypesOf } from "../../shared/value/classes.ts";
import { resolveInDeno } from "../modules/deno_modules.ts";
import { StandInExports } from "../modules/external_exports.ts";
import { type LoadListener, loadListeners } from "../modules/load_listeners.ts";
import type { Loader } from "../modules/loader.ts";
import { ModuleExports, namespaceOwner } from "../modules/module_exports.ts";
import { moduleId } from "../modules/project_resolver.ts";
import { invoke, recordCall, type RecordedCall } from "./recorded_calls.ts";
import { findMember, type Member } from "./replace_member.ts";

const MAX_LISTED = 30;
const PROMISIFIED = Symbol.for("nodejs.util.promisify.custom");

/** What `stub`, `spy` and `stub_module` return. */
class Stub {
  readonly calls: RecordedCall[] = [];
  declare readonly restore: () => void;

  constructor(restore: () => void) {
    const method = { value: shield(restore) };
    Object.defineProperties(this, { restore: method, [Symbol.dispose]: method });
  }
}

/** A stub or a spy that is in force. */
interface Active {
  /** How many of the file's stubs came before it. */
  index: number;
  /** The module's files: a package may have one for `import` and another for `require`. */
  ids: string[];
  /** Replaces the member in one more instance of the module. */
  applyTo(owner: object): void;
  restore(): void;
}

function noSuchMember(label: string, key: PropertyKey, names: string[]): UserError {
  const nearest = nearestName(String(key), names);
  const more = names.length > MAX_LISTED ? `, and ${names.length - MAX_LISTED} more` : "";
  return new UserError(
    `${label} named ${String(key)}.${nearest ? ` Did you mean ${nearest}?` : ""} ` +
      `It has ${names.slice(0, MAX_LISTED).join(", ") || "none"}${more}.`,
  );
}

function memberNames(owner: object): string[] {
  const exports = owner instanceof ModuleExports ? owner : namespaceOwner(owner);
  const names = exports?.names() ??
    [owner, ...prototypesOf(owner)].flatMap(Object.getOwnPropertyNames);
  return [...new Set(names)].filter((name) => name !== "constructor");
}

/** The stubs and spies of one file. */
export class Stubs implements LoadListener {
  /** How many stubs have been made. */
  count = 0;
  readonly #active = new Set<Active>();
  /** The stub that is in force for each member, and the function that runs its calls. */
  readonly #byMember = new Map<object, { stub: Active; value: unknown }>();

  constructor(private readonly loader: Loader, private readonly warn: (text: string) => void) {
    loadListeners.add(this);
  }

  /** A stub also applies to a package's other build, and to a module that `refresh` loads again. */
  loaded(id: string, exports: ModuleExports): void {
    for (const stub of this.#active) if (stub.ids.includes(id)) stub.applyTo(exports);
  }

  /** Restores everything. */
  end(): void {
    loadListeners.delete(this);
    this.restoreSince(0);
  }

  /** Restores what was replaced after `count` had some value. */
  restoreSince(count: number): void {
    for (const stub of [...this.#active].reverse()) if (stub.index >= count) stub.restore();
  }

  /** `stub` and `spy`. `from` is the URL of the file that calls it. */
  replace(action: "stub" | "spy", from: string, [target, key, ...rest]: unknown[]): Stub {
    const isModule = typeof target === "string";
    if ((!isModule && Object(target) !== target) || !/^(string|symbol)$/.test(typeof key)) {
      throw new UserError(
        `${action} needs a module or an object, and a name, as in ${action}("./mailer.ts", "send")`,
      );
    }
    if (action === "spy" && rest.length > 0) {
      throw new UserError("spy calls the real function. To give another, use stub.");
    }
    const name = key as string;
    const ids = isModule ? this.#idsOf(target, from) : [];
    const loaded = ids.flatMap((id) => this.loader.registry.exportsAt(id) ?? []);
    const owner = isModule ? this.#load(target, from) : target as object;
    const member = findMember(owner, name);
    if (!member) {
      const main = isModule && findMember(owner, "default")?.read();
      if (Object(main) === main && findMember(main as object, name)) {
        throw new UserError(
          `${String(name)} is a member of the default export of "${target}". ` +
            `Import that, and give it to ${action} in place of the module's name.`,
        );
      }
      const label = isModule ? `"${target}" has no export` : "The object has no member";
      throw noSuchMember(label, name, memberNames(owner));
    }
    const current = member.read();
    if (rest.length === 0 && typeof current !== "function") {
      throw new UserError(`${String(name)} is not a function. Give stub the value to put there.`);
    }
    // Code that took an earlier stub's function is handed on to this one.
    if (!this.#byMember.has(member.identity)) this.#warnOfCopies(name, current);
    if (loaded.length > 0) this.#warnOfOwnUse(ids[0], name);

    const restorers = new Map<object, () => void>();
    const stub: Active = {
      index: this.count++,
      ids,
      applyTo: (each) => {
        const member = findMember(each, name);
        if (!member || restorers.has(member.identity)) return;
        this.#byMember.get(member.identity)?.stub.restore();
        const given = action === "spy" ? member.read() : rest.length > 0 ? rest[0] : function () {};
        const value = typeof given === "function"
          ? this.#recording(given as AnyFunction, { member, stub, calls: handle.calls })
          : given;
        restorers.set(member.identity, member.replace(value));
        this.#byMember.set(member.identity, { stub, value });
      },
      restore: () => {
        if (!this.#active.delete(stub)) return;
        for (const [identity, restore] of restorers) {
          this.#byMember.delete(identity);
          restore();
        }
      },
    };
    const handle = new Stub(stub.restore);
    this.#active.add(stub);
    for (const each of [owner, ...loaded]) stub.applyTo(each);
    return handle;
  }

  /** A function that records its calls. Once restored, a copy of it acts as the member then does. */
  #recording(
    fn: AnyFunction,
    { member, stub, calls }: { member: Member; stub: Active; calls: RecordedCall[] },
  ): AnyFunction {
    const original = member.read();
    const lookUp = shield(() => this.#byMember.get(member.identity));
    const call = (receiver: unknown, args: unknown[], newTarget?: AnyFunction): unknown => {
      const now = lookUp(), isActive = now?.stub === stub;
      const callee = (isActive ? fn : now ? now.value : original) as AnyFunction;
      const run = (): unknown =>
        invoke(callee, { receiver, args, newTarget: newTarget === proxy ? callee : newTarget });
      return isActive ? recordCall(calls, args, run) : run();
    };
    const traps: ProxyHandler<AnyFunction> = {
      apply: (_, receiver, args) => call(receiver, args),
      construct: (_, args, newTarget) => call(undefined, args, newTarget as AnyFunction) as object,
    };
    let target = fn;
    // `promisify(exec)` calls this function and not `exec`. It is locked, so a proxy cannot hide it.
    const promisified = Reflect.get(fn, PROMISIFIED);
    if (typeof promisified === "function") {
      const value = (...args: unknown[]): unknown => {
        const run = (): unknown => invoke(promisified, { args });
        return lookUp()?.stub === stub ? recordCall(calls, args, run) : run();
      };
      target = Object.setPrototypeOf(fn.bind(undefined), fn);
      Object.defineProperty(target, PROMISIFIED, { value });
    }
    const proxy: AnyFunction = new Proxy(target, Object.setPrototypeOf(traps, null));
    return proxy;
  }

  /** `stub_module`. With `mayBeLoaded`, it only applies to the imports that come after it. */
  replaceModule(from: string, [specifier, exports]: unknown[], mayBeLoaded = false): Stub {
    if (typeof specifier !== "string" || Object(exports) !== exports) {
      throw new UserError(
        'stub_module needs a module and its exports, as in stub_module("./db.ts", { db })',
      );
    }
    const loader = this.loader, before = loader.registry;
    if (loader.isEmbedded) throw new UserError("The program has loaded its modules. Use stub.");
    // Where files share their modules, an earlier file may have loaded it.
    const imported = before.rootEdges.map(({ id }) => id);
    const ids = this.#idsOf(specifier, from);
    const stale = before.withImporters(ids);
    const hasLoaded = ids.some((id) => before.exportsAt(id));
    if (hasLoaded && !mayBeLoaded && imported.some((id) => stale.has(id))) {
      throw new UserError(
        `"${specifier}" has been imported already, so stub_module cannot keep it from running. ` +
          "Move this above the import, or replace one export with stub.",
      );
    }
    // Compiling the module runs none of it, and shows what it exports.
    const real = !mayBeLoaded && typeof exports !== "function" &&
      loader.resolver.resolve(specifier, from, "import").kind === "code" &&
      orUndefined(() => before.load(ids[0]));
    const known = real && !real.compiled.isCommonJs ? real.exports : undefined;
    const unknown = known && Object.keys(exports!).find((name) => !known.lookUp(name));
    if (unknown) throw noSuchMember(`"${specifier}" has no export`, unknown, known.names());
    loader.useRegistry(before.without(mayBeLoaded ? new Set() : stale));
    loader.installNodeHooks();
    const { stubbedModules } = loader.registry, standIn = new StandInExports(exports!);
    for (const id of ids) stubbedModules.set(id, standIn);
    const restore = (): void => {
      for (const id of ids) if (stubbedModules.get(id) === standIn) stubbedModules.delete(id);
    };
    this.#active.add({ index: this.count++, ids: [], applyTo() {}, restore });
    return new Stub(restore);
  }

  /** The modules that a specifier means to `import` and to `require`. Throws if there is none. */
  #idsOf(specifier: string, from: string): string[] {
    const { resolver } = this.loader;
    const imported = resolver.resolve(specifier, from, "import");
    if (!imported.url && !resolveInDeno(specifier, from)) throw imported.notFound!();
    const required = orUndefined(() => resolver.resolve(specifier, from, "require"));
    return [...new Set([imported, required ?? imported].map(moduleId))];
  }

  #load(specifier: string, from: string): ModuleExports {
    const { registry, resolver } = this.loader;
    const known = registry.exportsAt(moduleId(resolver.resolve(specifier, from, "import")));
    if (known) return known;
    if (this.loader.isEmbedded) {
      throw new UserError("In a program's own session, stub takes an object and not a module");
    }
    try {
      return this.loader.importSync(specifier, from);
    } catch (error) {
      const awaits = Object(error).code === "ERR_REQUIRE_ASYNC_MODULE";
      throw awaits ? new UserError(`"${specifier}" awaits as it loads. Import it first.`) : error;
    }
  }

  /** With no other module to import it, the stub was most likely meant for the module's own calls. */
  #warnOfOwnUse(id: string, name: string): void {
    const { registry } = this.loader;
    if (!registry.moduleAt(id)?.compiled.selfUsedExports.includes(name)) return;
    if (registry.withImporters([id]).size > 1) return;
    this.warn(
      `${displayPath(fromFileUrl(id))} uses its own ${name} directly, and only importers get the ` +
        `replacement. Move ${name} to a module of its own.`,
    );
  }

  #warnOfCopies(name: string, value: unknown): void {
    const module = this.loader.registry.modules.find((each) => each.hasCopied(name, value));
    if (!module) return;
    this.warn(
      `${displayPath(fromFileUrl(module.importer.url))} used ${name} as it loaded, and what it ` +
        "kept is not replaced. To replace that too, move this step above the import.",
    );
  }
}
