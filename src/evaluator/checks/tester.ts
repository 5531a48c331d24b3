import { UserError } from "../../shared/base/user_error.ts";
import type { ErrorReport, EventOf, Site } from "../../shared/protocol/events.ts";
import { className, ERROR_CLASSES, inOldForm, prototypesOf } from "../../shared/value/classes.ts";
import { compareValues } from "../../shared/value/compare.ts";
import { matches } from "../../shared/value/matches.ts";
import { toTree } from "../../shared/value/to_tree.ts";
import { type Identity, isPlaceholder, type Tree } from "../../shared/value/tree.ts";
import type { Channel } from "../channel/channel.ts";
import { isError } from "../deno_internals.ts";
import { Halt, reportError, thrownText } from "../errors/errors.ts";
import type { Scope } from "../scope/scope.ts";
import { detailsToSave, errorDetails } from "./error_details.ts";

type Verdict = Omit<EventOf<"test">, "type" | "site" | "description"> & { warnings?: string[] };

const PASSED: Verdict = { status: "ok" };

/** A statement that threw. It stands until a statement that is not a directive runs. */
export interface Failure {
  thrown: unknown;
  site: Site;
  isTyped: boolean;
}

/** A `skip` that waits for its test, with the errors since, which count only if none comes. */
interface Skip {
  reason: string;
  site?: Site;
  errors: ErrorReport[];
}

/** The globals that the user has hidden, and that a saved value therefore cannot use. */
export function shadowedGlobals(scope: Scope): string[] {
  return scope.names().filter((name) => name in globalThis);
}

/** Carries out the test directives, and reports each to the host. */
export class Tester {
  failure: Failure | undefined;
  /** How the last test that did not pass went; whoever acts on that clears it. */
  lastMiss: "diff" | "error" | undefined;
  readonly #channel: Channel;
  #description: { text: string; site?: Site } | undefined;
  #skip: Skip | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  describe(text: unknown, site?: Site): void {
    if (typeof text !== "string") {
      throw new TypeError('desc needs a text, as in desc("totals a cart")');
    }
    this.#dropDescription();
    this.#description = { text, site };
  }

  get isSkipping(): boolean {
    return this.#skip !== undefined;
  }

  skip(reason: unknown = "no reason was given", site?: Site): void {
    if (typeof reason !== "string") {
      throw new TypeError('skip needs a reason, as in skip("waits for the new API")');
    }
    this.#dropSkip();
    this.#skip = { reason, site, errors: [] };
  }

  /** Puts an error down to the test that is about to be skipped. */
  excuse(thrown: unknown, site: Site): void {
    this.#skip!.errors.push(reportError(thrown, site));
  }

  /** Ends a `skip` that no test has taken, so that its errors count after all. */
  cancelSkip(): void {
    for (const error of this.#skip?.errors ?? []) this.#channel.queue({ type: "error", error });
    this.#skip = undefined;
  }

  /** Gives what makes the next test skipped, or not, as it is now. */
  rememberSkip(): () => void {
    const skip = this.#skip;
    return (): void => void (this.#skip = skip);
  }

  /** Gives up a `desc` and a `skip` that no test has taken. */
  close(): void {
    this.#dropDescription();
    this.#dropSkip();
  }

  #dropSkip(): void {
    const site = this.#skip?.site;
    if (site) this.#channel.queue({ type: "idlePreface", directive: "skip", site });
    this.cancelSkip();
  }

  #dropDescription(): void {
    const site = this.#description?.site;
    if (site) this.#channel.queue({ type: "idlePreface", directive: "desc", site });
    this.#description = undefined;
  }

  eql(scope: Scope, site: Site, args: unknown[]): void {
    this.#checkValue(scope, site, () => {
      if (args.length > 1) throw new UserError("_eql takes one value, and compares _ with it");
      if (args.length === 0) return { status: "diff", actual: toTree(scope.last).tree };
      const found = compareValues(scope.last, args[0]);
      const { warnings } = found;
      if (found.equal) return { status: "ok", warnings };
      return { status: "diff", actual: found.actual, expected: found.expected, warnings };
    });
  }

  yamlEql(scope: Scope, site: Site, [yaml, ...rest]: unknown[]): void {
    this.#checkValue(scope, site, () => {
      if (yaml === undefined) return { status: "diff", actual: toTree(scope.last).tree };
      const source = Array.isArray(yaml) && "raw" in yaml
        ? String.raw({ raw: yaml }, ...rest)
        : yaml;
      if (typeof source !== "string") {
        throw new UserError("_yaml_eql needs YAML text; for a value, use _eql");
      }
      const expected = this.#channel.ask({ type: "parseYaml", source });
      const { tree: actual, warnings } = toTree(scope.last, {
        allowUnreadable: isPlaceholder(expected),
      });
      if (matches(expected, actual)) return { status: "ok", warnings };
      return matchesOldForm(expected, scope.last) ? PASSED : { status: "diff", expected, actual };
    });
  }

  throws(site: Site, [expected, details]: unknown[]): void {
    const { failure } = this;
    if (this.#skip) this.failure = undefined;
    if (failure?.thrown instanceof Halt) return this.fail(site, failure.thrown);
    this.#check(site, () => {
      const wanted = expected === undefined ? {} : { expected: describeExpectedError(expected) };
      if (!failure) return { status: "diff", threw: false, ...wanted };
      this.failure = undefined;
      const { thrown } = failure;
      const isExpected = isExpectedError(thrown, expected);
      const compared = this.#compareDetails(thrown, details);
      if (isExpected && (!compared || matches(compared.expected, compared.actual))) return PASSED;
      const error = reportError(thrown, failure.site), text = thrownText(thrown);
      const found = expected === undefined ? detailsToSave(thrown).details : compared?.actual;
      return {
        status: "diff",
        threw: true,
        expected: compared
          ? [isExpected ? text : wanted.expected, compared.expected]
          : wanted.expected,
        actual: found ? [text, found] : text,
        error,
      };
    });
  }

  /** The trees of the details that `_throws` was given, if any, and of the error's. */
  #compareDetails(thrown: unknown, given: unknown): { expected: Tree; actual: Tree } | undefined {
    const isYaml = typeof given === "string" && /^\s*class:/.test(given);
    if (!isYaml && (typeof given !== "object" || !given)) return undefined;
    const identities = isYaml ? undefined : new Map<unknown, Identity>();
    const expected = isYaml
      ? this.#channel.ask({ type: "parseYaml", source: given })
      : toTree(given, { identities, placeholders: true }).tree;
    return { expected, actual: toTree(errorDetails(thrown), { identities }).tree };
  }

  /** Reports a test that could not be carried out. An earlier failure is the likelier cause. */
  fail(site: Site, thrown: unknown): void {
    const cause = this.failure ?? { thrown, site };
    this.#report(site, { status: "error", error: reportError(cause.thrown, cause.site) });
  }

  #checkValue(scope: Scope, site: Site, judge: () => Verdict): void {
    if (this.failure) return this.fail(site, undefined);
    this.#check(site, () => {
      if (!scope.hasLast) {
        throw new UserError("There is no value to test: put an expression before the test");
      }
      const verdict = judge();
      return verdict.status === "ok" ? verdict : { ...verdict, shadowed: shadowedGlobals(scope) };
    });
  }

  #check(site: Site, judge: () => Verdict): void {
    if (this.#skip) return this.#report(site, { status: "skipped" });
    let verdict: Verdict;
    try {
      verdict = judge();
    } catch (thrown) {
      return this.fail(site, thrown);
    }
    this.#report(site, verdict);
  }

  #report(site: Site, found: Verdict): void {
    const skipped: Verdict | undefined = this.#skip &&
      { status: "skipped", reason: this.#skip.reason };
    const { warnings, ...verdict } = skipped ?? found;
    const description = this.#description?.text;
    this.#description = this.#skip = undefined;
    this.#channel.queue({ type: "test", site, description, ...verdict });
    for (const text of warnings ?? []) this.#channel.queue({ type: "notice", text, site });
    if (verdict.status === "diff" || verdict.status === "error") this.lastMiss = verdict.status;
  }
}

function matchesOldForm(expected: Tree, value: unknown): boolean {
  try {
    return inOldForm(() => matches(expected, toTree(value).tree));
  } catch {
    return false;
  }
}

function describeExpectedError(expected: unknown): string {
  if (typeof expected === "string") return expected;
  if (expected instanceof RegExp) return `an error that matches ${expected}`;
  if (typeof expected === "function" && expected.prototype) {
    return `an instance of ${expected.name}`;
  }
  throw new UserError('_throws takes a text such as "RangeError: too big", a class or a RegExp');
}

function isExpectedError(thrown: unknown, expected: unknown): boolean {
  if (typeof expected === "function") {
    const name = className(expected.prototype);
    const isTwin = isError(thrown) && ERROR_CLASSES.has(name) &&
      prototypesOf(thrown).some((prototype) => className(prototype) === name);
    return isTwin || thrown instanceof expected;
  }
  const text = thrownText(thrown);
  if (!(expected instanceof RegExp)) return text === expected;
  return text.search(expected) >= 0 ||
    (isError(thrown) && String(thrown.message).search(expected) >= 0);
}
