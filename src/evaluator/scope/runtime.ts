import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import type { Site } from "../../shared/protocol/events.ts";
import type { Unit } from "../../shared/protocol/requests.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import { Importer } from "../modules/importer.ts";
import type { Loader } from "../modules/loader.ts";
import type { Cell } from "./cell.ts";
import type { Channel } from "../channel/channel.ts";
import type { Guard, Guards } from "../checks/guards.ts";
import type { Tester } from "../checks/tester.ts";
import type { Namespace } from "../../shared/deno/runtime.ts";
import { Halt, tidy } from "../errors/errors.ts";
import { bindImports, type Binding } from "./imports.ts";
import { observers, type StatementFunction } from "../observers.ts";
import * as containers from "./containers.ts";
import type { Container, EnumBody } from "./containers.ts";
import { EvalEnvironment } from "./direct_eval.ts";
import type { Locals } from "./outer_scopes.ts";
import type { Scope } from "./scope.ts";
import { scriptName } from "../errors/stack_traces.ts";
import type { Waits } from "../channel/waits.ts";

/** Where a directive is being called from. */
export interface Call {
  runtime: Runtime;
  site: Site;
  /** Whether the compiled code awaits what the directive returns. */
  canWait: boolean;
  locals?: Locals;
}

/** What a runtime needs from the evaluator. */
export interface RuntimeHost {
  readonly channel: Channel;
  readonly waits: Waits;
  readonly loader: Loader;
  readonly file: { guards: Guards; tester: Tester };
  call: Call | undefined;
}

// Called by another name, `eval` runs code in the global scope.
const globalEval = eval;
// Compiled code calls the runtime while the user's mocks are in place.
const { parse } = JSON, { apply } = Reflect;

/** A loaded file or entry. Its compiled code calls these methods for imports, cells and directives. */
export class Runtime {
  readonly functions: StatementFunction[];
  /** The functions that were declared ahead of their statements, by statement. */
  readonly hoisted = new Map<number, [unknown]>();
  /** Set when a statement's await was given up, so that its loops do not run on unseen. */
  abandoned = false;
  isMain = false;
  isTyped = false;
  readonly #host: RuntimeHost;
  readonly #evalEnvironment: EvalEnvironment | undefined;
  #knownImporter: Importer | undefined;

  constructor(readonly unit: Unit, readonly scope: Scope, host: RuntimeHost) {
    this.#host = host;
    scope.isDynamic ||= unit.statements.some(({ isDynamic }) => isDynamic);
    const { evaluate = globalEval, self } = scope.options;
    const name = scriptName(unit);
    const code = `${unit.code}\n//# sourceURL=${name}`;
    if (unit.statements.some(({ callsEval }) => callsEval)) {
      this.#evalEnvironment = new EvalEnvironment(scope, () => this.require);
    }
    const script = observers.rewrite?.(code, name) ?? code;
    const load = this.#evalEnvironment ? this.#evalEnvironment.load(script) : evaluate(script);
    this.functions = Reflect.apply(load as () => StatementFunction[], self, [this]);
    observers.loaded?.(this);
  }

  /** Runs a directive whose arguments were sent as JSON. */
  callWithData({ callee: name, args }: StatementInfo): [unknown] {
    const callee = this.cell(name!).v;
    if (typeof callee !== "function") throw new TypeError(`${name} is not a function`);
    return [apply(callee, undefined, parse(args!))];
  }

  cell(name: string): Cell {
    return this.scope.cell(name);
  }

  /** The cell of a name that a function uses. */
  capture(name: string): Cell {
    return Object.assign(this.cell(name), { isCaptured: true });
  }

  set last(value: unknown) {
    this.scope.last = value;
  }

  set hasLast(hasLast: boolean) {
    this.scope.hasLast = hasLast;
  }

  get fuel(): number {
    return this.#host.waits.fuel;
  }

  refuel(isTopLevel: boolean): number {
    if (isTopLevel && this.abandoned) throw new Halt("interrupt", "the loop was stopped");
    return this.#host.waits.refuel();
  }

  guard(offset: number, owner: number): Guard {
    return shielded(() => this.#host.file.guards.enter({ unit: this.unit.id, offset }, owner));
  }

  /** Handles an error in a block that holds tests. It is rethrown unless the next test is skipped. */
  excuse(thrown: unknown, offset: number, isTest: boolean): void {
    shielded(() => {
      const { tester } = this.#host.file, site = { unit: this.unit.id, offset };
      if (!tester.isSkipping || thrown instanceof Halt) throw thrown;
      if (isTest) return tester.fail(site, thrown);
      tester.excuse(thrown, site);
      // No later test may check an older value in place of the one that was never made.
      this.scope.hasLast = false;
    });
  }

  tidy(thrown: unknown): void {
    shielded(() => tidy(thrown));
  }

  get #importer(): Importer {
    return this.#knownImporter ??= new Importer(this.#host.loader, this.unit.url, this.isMain);
  }

  get meta(): ImportMeta {
    return this.#importer.meta;
  }

  get require(): unknown {
    return this.scope.declares("require")
      ? this.cell("require").v
      : shielded(() => this.#host.loader.requireFor(this.unit.url));
  }

  import(specifier: string, options?: ImportCallOptions): Promise<Namespace> {
    return this.#importer.import(specifier, options);
  }

  /** A cell for an export of a module that is imported when the cell is first read. */
  importLazily(specifier: string, name: string): { readonly v: unknown } {
    let namespace: Namespace | undefined;
    const get = (): unknown =>
      (namespace ??= shielded(() => this.#importer.loadSync(specifier).namespace))[name];
    return Object.defineProperty({ v: undefined }, "v", { get });
  }

  /** Runs an import declaration. */
  async bind(specifier: string, attributes: ImportAttributes, bindings: Binding[]): Promise<void> {
    const exports = await resumed(this.#importer.load(specifier, attributes));
    const missing = bindImports(this.scope, exports, { specifier, from: this.unit.url, bindings });
    if (missing.length === 0 || !this.isTyped) return;
    const fault = `"${specifier}" exports no value named ${missing.join(" or ")}`;
    const text = `${fault}. Unless that is a type, using it will fail.`;
    this.#host.channel.queue({ type: "notice", text });
  }

  /** Runs a top-level `using` declaration. */
  use(isAsync: boolean, resource: unknown): unknown {
    if (resource === null || resource === undefined) return resource;
    return shielded(() => {
      const members = Object(resource);
      const dispose = (isAsync ? members[Symbol.asyncDispose] : undefined) ??
        members[Symbol.dispose];
      const name = isAsync ? "asyncDispose" : "dispose";
      if (typeof dispose !== "function") {
        throw new TypeError(`The value has no [Symbol.${name}] method`);
      }
      this.scope.disposers.push(() => apply(dispose, resource, []));
      return resource;
    });
  }

  enumerate(earlier: unknown, names: string[], startsAtZero: boolean, body: EnumBody): Container {
    const members = shielded(() => containers.containerFor(earlier, names, startsAtZero));
    return containers.fillEnum(members, body);
  }

  noteNamespace(value: unknown): void {
    shielded(() => containers.noteNamespace(value));
  }

  readonly holds = containers.holds;

  member(name: string, cell: Cell, ...around: Container[]): { v: unknown } {
    return shielded(() => containers.memberOrCell(name, cell, around));
  }

  /** Wraps the callee of a directive, so that it knows where it is called from. */
  at(offset: number, canWait: boolean, locals: Locals | undefined, callee: unknown): unknown {
    if (typeof callee !== "function") return callee;
    return (...args: unknown[]): unknown => {
      const host = this.#host;
      host.call = { runtime: this, site: { unit: this.unit.id, offset }, canWait, locals };
      try {
        return apply(callee, undefined, args);
      } finally {
        host.call = undefined;
      }
    };
  }

  evalCode(code: unknown): unknown {
    return shielded(() => this.#evalEnvironment!.prepare(code));
  }
}
