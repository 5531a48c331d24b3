import { UserError } from "../../shared/base/errors.ts";
import type { ErrorReport, EventOf, Site } from "../../shared/protocol/events.ts";
import { resumed, type Soon, whenReady } from "../../shared/shield/shield.ts";
import { className, ERROR_CLASSES, prototypesOf } from "../../shared/value/classes.ts";
import { afterLoading, type Load, toTree } from "../../shared/value/to_tree.ts";
import { compareValues, compareWithSaved, type Comparison, type Read } from "./compare.ts";
import { inFormat } from "../../shared/value/formats.ts";
import type { FileIds } from "../../shared/value/matches.ts";
import type { Identity, Tree } from "../../shared/value/tree.ts";
import type { Channel } from "../channel/channel.ts";
import { isError } from "../../shared/deno/native_types.ts";
import { Halt, reportError, thrownText } from "../errors/errors.ts";
import type { Scope } from "../scope/scope.ts";
import { revealSecrets, secretHider } from "../../shared/secrets/references.ts";
import {
  hideInMessage,
  hideInSaved,
  hideInValue,
  revealInValue,
} from "../../shared/secrets/saved_values.ts";
import { escapeRegExp } from "../../shared/base/text.ts";
import { THROWN_DATA } from "../../shared/code/directive_names.ts";
import { detailsToSave, errorDetails, isThrownData } from "./error_details.ts";

type Verdict = Omit<EventOf<"test">, "type" | "site" | "description"> & { warnings?: string[] };

/** A statement that threw. It is kept until a statement other than a directive runs. */
export interface Failure {
  thrown: unknown;
  site: Site;
  isTyped: boolean;
}

/** A `skip` whose test is yet to come. The errors since then are reported only if no test comes. */
interface Skip {
  reason: string;
  site?: Site;
  errors: ErrorReport[];
}

/** The globals that the user has shadowed, and that a saved value therefore cannot use. */
export function shadowedGlobals(scope: Scope): string[] {
  return scope.names().filter((name) => name in globalThis);
}

/** Carries out the test directives, and reports each to the host. */
export class Tester {
  failure: Failure | undefined;
  /** The status of the last failed test. Whoever handles it clears it. */
  lastFailure: "diff" | "error" | undefined;
  /** Set while a result waits for a part of its value. Later results queue behind it. */
  pending: Promise<void> | undefined;
  readonly #ids: FileIds = new Map();
  #description: { text: string; site?: Site } | undefined;
  #skip: Skip | undefined;

  constructor(private readonly channel: Channel, private readonly canWait: () => boolean) {}

  describe(text: string, site?: Site): void {
    this.#reportUnused("desc", this.#description);
    this.#description = { text, site };
  }

  get isSkipping(): boolean {
    return this.#skip !== undefined;
  }

  skip(reason: unknown = "no reason was given", site?: Site): void {
    if (typeof reason !== "string") {
      throw new TypeError('skip needs a reason, as in skip("waits for the new API")');
    }
    this.#reportUnused("skip", this.#skip);
    this.cancelSkip();
    this.#skip = { reason, site, errors: [] };
  }

  /** Holds back an error, because the next test is skipped. */
  excuse(thrown: unknown, site: Site): void {
    this.#skip!.errors.push(reportError(thrown, site));
  }

  /** Cancels an unused `skip`, and reports the errors that it held back. */
  cancelSkip(): void {
    for (const error of this.#skip?.errors ?? []) this.channel.queue({ type: "error", error });
    this.#skip = undefined;
  }

  /** Returns a function that restores the current skip state. */
  rememberSkip(): () => void {
    const skip = this.#skip;
    return (): void => void (this.#skip = skip);
  }

  /** Reports a `desc` or a `skip` that no test has used. */
  close(): void {
    this.#reportUnused("desc", this.#description);
    this.#reportUnused("skip", this.#skip);
    this.#description = undefined;
    this.cancelSkip();
  }

  #reportUnused(directive: "desc" | "skip", { site }: { site?: Site } = {}): void {
    if (site) this.channel.queue({ type: "unusedDescOrSkip", directive, site });
  }

  eql(scope: Scope, site: Site, args: unknown[]): void {
    this.#checkValue(scope, site, () => {
      if (args.length > 1) throw new UserError("_eql takes one value, and compares _ with it");
      return args.length === 0 ? undefined : compareValues(scope.last, args[0], this.#ids);
    });
  }

  yamlEql(scope: Scope, site: Site, [yaml, ...rest]: unknown[]): void {
    this.#checkValue(scope, site, () => {
      if (yaml === undefined) return undefined;
      const isTemplate = Array.isArray(yaml) && "raw" in yaml;
      const source = isTemplate ? String.raw({ raw: yaml }, ...rest) : yaml;
      if (typeof source !== "string") {
        throw new UserError("_yaml_eql needs YAML text; for a value, use _eql");
      }
      const read: Read = (options) => toTree(scope.last, options);
      return compareWithSaved(read, this.#parseYaml(source), this.#ids);
    });
  }

  #parseYaml(source: string): Read {
    const tree = this.channel.ask({ type: "parseYaml", source });
    return () => ({ tree, warnings: [], format: 1 });
  }

  throws(site: Site, [expected, details]: unknown[]): void {
    const { failure } = this;
    if (this.#skip) this.failure = undefined;
    if (failure?.thrown instanceof Halt) return this.fail(site, failure.thrown);
    this.#check(site, () => {
      const wanted = expected === undefined
        ? undefined
        : hideInSaved(describeExpectedError(expected));
      if (!failure) return { status: "diff", threw: false, expected: wanted };
      this.failure = undefined;
      const { thrown } = failure;
      const isExpected = expected !== undefined && isExpectedError(thrown, expected);
      const diff = (saved?: Tree, found?: Tree): Verdict => {
        const isData = found !== undefined && isThrownData(thrown);
        const text = isData ? THROWN_DATA : secretHider()(thrownText(thrown));
        return {
          status: "diff",
          threw: true,
          expected: saved === undefined ? wanted : [isExpected ? text : wanted, saved],
          actual: found === undefined ? text : [text, found],
          error: reportError(thrown, failure.site),
        };
      };
      if (expected === undefined) {
        return whenReady(detailsToSave(thrown), (found) => diff(undefined, found.details));
      }
      const identities = typeof details === "string" ? undefined : new Map<unknown, Identity>();
      const readSaved: Read | false = typeof details === "string" && /^\s*class:/.test(details)
        ? this.#parseYaml(details)
        : typeof details === "object" && details !== null &&
          ((options) => toTree(details, { ...options, identities, placeholders: true }));
      if (!readSaved) return isExpected ? { status: "ok" } : diff();
      const read: Read = (options) => toTree(errorDetails(thrown), { ...options, identities });
      return whenReady(compareWithSaved(read, readSaved, this.#ids), (found): Verdict => {
        if (!found.equal) return diff(found.expected, found.actual);
        if (isExpected) return { status: "ok" };
        const saved = hideInSaved(readSaved({}).tree);
        return diff(saved, saved);
      });
    });
  }

  /** Reports a test that could not be carried out. An earlier failure is the likelier cause. */
  fail(site: Site, thrown: unknown): void {
    const cause = this.failure ?? { thrown, site };
    this.#report(site, { status: "error", error: reportError(cause.thrown, cause.site) });
  }

  /** `compare` returns nothing for a check that has no saved value yet. */
  #checkValue(scope: Scope, site: Site, compare: () => Soon<Comparison> | undefined): void {
    if (this.failure) return this.fail(site, undefined);
    this.#check(site, () => {
      if (!scope.hasLast) {
        throw new UserError("There is no value to test: put an expression before the test");
      }
      const comparison = compare();
      const diff = (trees: Partial<Verdict>): Verdict => ({
        ...trees,
        status: "diff",
        shadowed: shadowedGlobals(scope),
      });
      const judge = ({ equal, ...rest }: Comparison): Verdict =>
        equal ? { status: "ok", ...rest } : diff(rest);
      if (comparison) return whenReady(comparison, judge);
      const loads: Load[] = [], { tree } = toTree(scope.last, { loads });
      return afterLoading(loads, () => diff({ actual: hideInValue(tree).tree }));
    });
  }

  #check(site: Site, judge: () => Soon<Verdict>): void {
    if (this.#skip) return this.#report(site, { status: "skipped" });
    const failed = (thrown: unknown): Verdict => ({
      status: "error",
      error: reportError(thrown, site),
    });
    try {
      const verdict = judge();
      if (!(verdict instanceof Promise)) return this.#report(site, verdict);
      const settled = resumed(verdict).catch(failed);
      if (this.canWait()) return this.#report(site, settled);
      throw new UserError(
        "A part of the value has to be awaited, and this session has stopped synchronous code",
      );
    } catch (thrown) {
      this.fail(site, thrown);
    }
  }

  #report(site: Site, found: Soon<Verdict>): void {
    const result: Soon<Verdict> = this.#skip
      ? { status: "skipped", reason: this.#skip.reason }
      : found;
    const description = this.#description?.text;
    this.#description = this.#skip = undefined;
    const send = ({ warnings, ...verdict }: Verdict): void => {
      this.channel.queue({ type: "test", site, description, ...verdict });
      for (const text of warnings ?? []) {
        this.channel.queue({ type: "notice", text: hideInMessage(text), site });
      }
      if (verdict.status === "diff" || verdict.status === "error") {
        this.lastFailure = verdict.status;
      }
    };
    if (!(result instanceof Promise) && !(this.pending && this.canWait())) return send(result);
    const ready = resumed(Promise.all([result, this.pending]));
    const pending = this.pending = ready.then(([verdict]) => {
      if (this.pending === pending) this.pending = undefined;
      send(verdict);
    });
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
  if (expected === Object) return Object(thrown) === thrown;
  if (typeof expected === "function") {
    const name = className(expected.prototype);
    const isOfOtherRealm = isError(thrown) && ERROR_CLASSES.has(name) &&
      prototypesOf(thrown).some((prototype) => className(prototype) === name);
    return isOfOtherRealm || thrown instanceof expected;
  }
  const text = thrownText(thrown);
  if (!(expected instanceof RegExp)) {
    const wanted = revealInValue(expected as string, text);
    return wanted === text || wanted === inFormat(2, () => thrownText(thrown));
  }
  const pattern = new RegExp(revealSecrets(expected.source, escapeRegExp), expected.flags);
  return text.search(pattern) >= 0 ||
    (isError(thrown) && String(thrown.message).search(pattern) >= 0);
}
