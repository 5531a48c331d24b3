import { UserError } from "../shared/base/errors.ts";
import type { Site } from "../shared/protocol/events.ts";
import { setClassInfo } from "../shared/value/forms/short_forms.ts";
import type { Channel } from "./channel/channel.ts";
import type { Waits } from "./channel/waits.ts";
import { Conditions } from "./conditions/conditions.ts";
import { CodeSettings } from "./project/code_settings.ts";
import type { Stubs } from "./effects/stubs.ts";
import { Halt } from "./errors/errors.ts";
import { isOfPackage } from "./reflection/package_methods.ts";
import type { Runtime } from "./scope/runtime.ts";
import { Scope } from "./scope/scope.ts";
import { Guards } from "./checks/guards.ts";
import { Tester } from "./checks/tester.ts";

/** All that one file's run has built up. The next file starts with none of it. */
export class FileState {
  readonly scope = new Scope();
  readonly codeSettings = new CodeSettings();
  readonly conditions: Conditions;
  readonly tester: Tester;
  readonly guards: Guards;
  readonly exitHooks: (() => unknown)[] = [];
  /** The real paths of the running file and of those being inserted, outermost first. */
  readonly inserting: string[] = [];
  /** The top-level statement that is running, and the directive that it calls with only literals. */
  current: { runtime: Runtime; site: Site; literalCall?: string } | undefined;
  /** Set once the file is to run no further. */
  halt: Halt | undefined;
  /** Set once the file has used a stub or a spy. */
  stubs: Stubs | undefined;
  /** Set under `--dom`. */
  hasDom = false;
  pauseOnFailure = false;
  /** Set once the open session is saved. The file then goes on as saved: with its own `_`. */
  keepsLast = false;
  /** How many prompt entries are running; a failure in one opens no session. */
  typedDepth = 0;
  readonly #scopes = new Map<number, Scope>([[0, this.scope]]);
  #lastScope = 0;

  constructor(channel: Channel, waits: Waits) {
    this.conditions = new Conditions(channel, waits);
    this.tester = new Tester(channel, () => !waits.isSync);
    // The `skip` of a test that was cut off must not pass to another.
    this.guards = new Guards(channel, () => this.tester.cancelSkip());
    setClassInfo({ serializers: this.codeSettings.serializers, isOfPackage });
  }

  /**
   * Call this as a session opens. Returns a function that resumes the file. An error at the
   * prompt does not fail the file.
   */
  suspend(): (stop: boolean) => void {
    const { scope, typedDepth } = this;
    const restoreLast = scope.hasLast && typedDepth === 0 ? scope.rememberLast() : undefined;
    return (stop): void => {
      if (restoreLast && this.keepsLast) restoreLast();
      if (typedDepth === 0) this.keepsLast = false;
      if (this.tester.failure?.isTyped) this.tester.failure = undefined;
      if (stop) this.halt ??= new Halt("stop", "The file was stopped");
    };
  }

  /** Keeps a session's scope, and returns the number by which the host names it. */
  addScope(scope: Scope): number {
    this.#scopes.set(++this.#lastScope, scope);
    return this.#lastScope;
  }

  get scopes(): Scope[] {
    return [...this.#scopes.values()];
  }

  getScope(id: number): Scope {
    const scope = this.#scopes.get(id);
    if (!scope) throw new UserError("That session has ended");
    return scope;
  }

  /** Forgets a session's scope, and returns its disposers. */
  removeScope(id: number): (() => unknown)[] {
    const disposers = this.#scopes.get(id)?.disposers ?? [];
    this.#scopes.delete(id);
    return disposers;
  }
}
