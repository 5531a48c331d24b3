import { CHECK_CALLER } from "../shared/code/directive_names.ts";
import { cleanSource } from "../shared/code/generated_names.ts";
import { UserError } from "../shared/base/errors.ts";
import { secretHider } from "../shared/secrets/references.ts";
import { anyOf, matching, near, ordered, partial } from "../shared/value/placeholders.ts";
import { collect } from "./checks/collect.ts";
import { tryEach } from "./checks/try_each.ts";
import { installShield, resumed, shield } from "../shared/shield/shield.ts";
import { recordHttp } from "./effects/http/hooks.ts";
import type { Evaluator } from "./evaluator.ts";
import { insertFile } from "./insert_file.ts";
import { methodInfo, methodLocation, ownMethods } from "./reflection/method_helpers.ts";
import { BINDING, openSession } from "./open_session.ts";
import type { Call } from "./scope/runtime.ts";
import { NO_VALUE } from "./scope/scope.ts";
import { builtIns } from "./scope/statements.ts";
import { breakSnippet, runSnippet } from "./snippets.ts";
import { installStackTraces } from "./errors/stack_traces.ts";
import { stubFunctions } from "./effects/stub_globals.ts";

function define(name: string, value: unknown): void {
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}

/** Makes this thread's globals, errors and output those of an evaluator. */
export function installGlobals(evaluator: Evaluator): void {
  installStackTraces(evaluator.channel);
  defineDirectives(evaluator);
  restoreFunctionText();
  evaluator.output.install();
}

/** Defines the directives and helpers. They are globals so that a helper module can use them. */
function defineDirectives(evaluator: Evaluator): void {
  const caller = (name: string): Call => {
    if (!evaluator.caller) throw new UserError(`${name} works only while a file or a session runs`);
    return evaluator.caller;
  };
  const insert = (path: unknown): Promise<void> => {
    if (caller("insert_file").canWait) return insertFile(evaluator, path);
    throw new UserError(
      "insert_file works at the top level of a file, or in an async function there",
    );
  };
  const conditions = () => evaluator.file.conditions;
  const irt = (...args: unknown[]): unknown => openSession(evaluator, args);
  const capture = evaluator.output.capture.bind(evaluator.output);
  const globals = {
    desc(text: unknown): void {
      if (typeof text !== "string") {
        throw new TypeError('desc needs a text, as in desc("totals a cart")');
      }
      const { current, tester } = evaluator.file;
      // Looking for secrets reads the disk, and a literal is in the file already.
      const shown = current?.literalCall === "desc" ? text : secretHider()(text);
      tester.describe(shown, evaluator.caller?.site);
    },
    _eql(...args: unknown[]): void {
      const { runtime, site } = caller("_eql");
      evaluator.file.tester.eql(runtime.scope, site, args);
    },
    _yaml_eql(...args: unknown[]): void {
      const { runtime, site } = caller("_yaml_eql");
      evaluator.file.tester.yamlEql(runtime.scope, site, args);
    },
    _throws: (...args: unknown[]): void =>
      evaluator.file.tester.throws(caller("_throws").site, args),
    insert_file: insert,
    eval_file: insert,
    irt_at_exit(hook: unknown): void {
      if (typeof hook !== "function") throw new UserError("irt_at_exit needs a function");
      evaluator.file.exitHooks.push(hook as () => unknown);
    },
    freeze_time: (instant: unknown, options?: unknown) => conditions().freezeTime(instant, options),
    seed_random: (seed: unknown) => conditions().seedRandom(seed),
    fake_timers: (...args: unknown[]) => conditions().fakeTimers(...args),
    advance_time: (duration: unknown) => conditions().advanceTime(duration),
    record_http: (options: unknown) => conditions().hold(recordHttp(evaluator, options)),
    run_program(...args: unknown[]): Promise<object> {
      const { url } = caller("run_program").runtime.unit;
      return resumed(import("./effects/run_program.ts"))
        .then(({ runProgram }) => runProgram(evaluator, url, args));
    },
    capture,
    silence: capture,
    own_methods: ownMethods,
    method_location: (fn: unknown): unknown => methodLocation(evaluator.channel, fn),
    method_info: (fn: unknown): unknown => methodInfo(evaluator.channel, fn),
    _any: anyOf,
    _match: matching,
    _near: near,
    _ordered: ordered,
  };
  for (const [name, own] of Object.entries(globals)) define(name, shield<never, unknown>(own));
  const snippets = { break: shield(breakSnippet), snippet: shield(runSnippet) };
  define("irt", Object.assign(shield(irt), snippets));
  define("binding", BINDING);
  const get = shield(() => evaluator.caller?.runtime ?? {});
  Object.defineProperty(globalThis, CHECK_CALLER, { get, configurable: true });
  builtIns.skip = shield((reason: unknown) => {
    const shown = typeof reason === "string" ? secretHider()(reason) : reason;
    evaluator.file.tester.skip(shown, evaluator.caller?.site);
    return NO_VALUE;
  });
  // A program that loads the library may have such globals already.
  const optional = {
    skip: builtIns.skip,
    collect,
    try_each: shield(tryEach),
    _partial: shield(partial),
    ...stubFunctions(evaluator),
  };
  for (const [name, own] of Object.entries(optional)) if (!(name in globalThis)) define(name, own);
}

/** Puts the built-ins out of the user's reach. Call it once irt has made its own changes to them. */
export function protectBuiltIns({ channel }: Evaluator): void {
  installShield((name) => {
    const headline = `${name} was changed and then locked, so irt cannot vouch for any test`;
    channel.queue({ type: "error", error: { headline, frames: [] } });
  });
}

/** Makes a function's text the user's own, since code is sent to workers and browsers that way. */
function restoreFunctionText(): void {
  const original = Function.prototype.toString;
  const apply = shield((_: unknown, receiver: unknown) => cleanSource(original.call(receiver)));
  Function.prototype.toString = new Proxy(original, Object.assign(Object.create(null), { apply }));
}
