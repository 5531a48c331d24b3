import { cleanSource } from "../shared/code/generated_names.ts";
import { UserError } from "../shared/base/user_error.ts";
import { anyOf, matching, near } from "../shared/value/placeholders.ts";
import type { Context } from "./evaluator.ts";
import { insertFile } from "./insert_file.ts";
import { methodInfo, methodLocation, ownMethods } from "./reflection/method_helpers.ts";
import { BINDING, openSession } from "./open_session.ts";
import type { Call } from "./scope/runtime.ts";
import { breakSnippet, runSnippet } from "./snippets.ts";

/** Defines the directives and helpers. They are globals so that a helper module can use them. */
export function installGlobals(context: Context): void {
  const caller = (name: string): Call => {
    if (!context.caller) throw new UserError(`${name} works only while a file or a session runs`);
    return context.caller;
  };
  const insert = (path: unknown): Promise<void> => {
    if (caller("insert_file").canWait) return insertFile(context, path);
    throw new UserError(
      "insert_file works at the top level of a file, or in an async function there",
    );
  };
  const irt = (...args: unknown[]): unknown => openSession(context, args);
  const capture = context.output.capture.bind(context.output);
  const globals = {
    desc: (text: unknown): void => context.file.tester.describe(text),
    _eql(...args: unknown[]): void {
      const { runtime, site } = caller("_eql");
      context.file.tester.eql(runtime.scope, site, args);
    },
    _yaml_eql(...args: unknown[]): void {
      const { runtime, site } = caller("_yaml_eql");
      context.file.tester.yamlEql(runtime.scope, site, args);
    },
    _throws: (...args: unknown[]): void => context.file.tester.throws(caller("_throws").site, args),
    irt: Object.assign(irt, { break: breakSnippet, snippet: runSnippet }),
    binding: BINDING,
    insert_file: insert,
    eval_file: insert,
    irt_at_exit(hook: unknown): void {
      if (typeof hook !== "function") throw new UserError("irt_at_exit needs a function");
      context.file.exitHooks.push(hook as () => unknown);
    },
    capture,
    silence: capture,
    own_methods: ownMethods,
    method_location: (fn: unknown): unknown => methodLocation(context.channel, fn),
    method_info: (fn: unknown): unknown => methodInfo(context.channel, fn),
    _any: anyOf,
    _match: matching,
    _near: near,
  };
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}

/** Makes a function's text the user's own, since code is sent to workers and browsers that way. */
export function restoreFunctionText(): void {
  const original = Function.prototype.toString;
  Function.prototype.toString = new Proxy(original, {
    apply: (_, receiver) => cleanSource(Reflect.apply(original, receiver, [])),
  });
}
