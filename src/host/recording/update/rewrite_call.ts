import { indentAt } from "../../../shared/base/lines.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { unwrapTypes } from "../../compiler/syntax/ast.ts";
import { ParseError } from "../../compiler/syntax/parser.ts";
import {
  type Globals,
  isLiteral,
  staticText,
  type TestCall,
  testCallsIn,
} from "../../compiler/syntax/saved_value.ts";
import { readStatement } from "../../compiler/syntax/split.ts";
import { BUILTIN_CLASSES } from "../../../shared/value/classes.ts";
import { fromYaml } from "../../compiler/saved_forms/from_yaml.ts";
import { matches } from "../../../shared/value/matches.ts";
import { loosen, loosenError, type SharedIds } from "../../compiler/saved_forms/loosen.ts";
import { acceptActual } from "../../compiler/saved_forms/revise.ts";
import type { SourceOptions } from "../../compiler/saved_forms/literal.ts";
import {
  toAssertion,
  toDetails,
  toLiteral,
  toThrown,
  yamlTemplate,
} from "../../compiler/saved_forms/to_assertion.ts";
import { toYaml } from "../../compiler/saved_forms/to_yaml.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";
import type { EditedFile } from "../../run/files/edited_file.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import { withComments } from "./comments.ts";
import { LiteralPatcher, patchedSource } from "./literal_patches.ts";
import type { Difference } from "../../run/results.ts";
import { brokenValue } from "../../run/broken_values.ts";
import { yamlPatches } from "./yaml_patches.ts";

/** How to update a saved value that differs. */
export type Remedy = "accept" | "loosen";

/** The reason given when no single value would make every run of a test pass. */
export const RAN_SEVERAL_TIMES = "the test ran several times, with different values";

const COMPUTED = "its expected value is computed, so only you can change it";

/** The value to save in place of one that differs. */
function revised(remedy: Remedy, expected: Tree | undefined, actual: Tree, ids?: SharedIds): Tree {
  if (remedy === "accept") return expected === undefined ? actual : acceptActual(expected, actual);
  const tree = loosen(expected, actual, ids);
  if (tree !== undefined) return tree;
  throw new UserError(
    "the values differ in their keys, lengths or classes, or in which ids are equal. " +
      "If the actual one is right, use accept",
  );
}

/** Works out the new text of one test's call. It throws a `UserError` that says why it cannot. */
export class CallRewriter {
  readonly #text: string;
  readonly #options: SourceOptions & Globals;

  /** `runs` holds each time that the test ran, all of which differed. */
  constructor(
    private readonly call: TestCall,
    private readonly runs: Difference[],
    private readonly style: EditedFile["style"],
  ) {
    this.#text = runs[0].source.text;
    this.#options = {
      indent: indentAt(this.#text, call.node.start),
      asciiOnly: style.asciiOnly,
      isShadowed: (name) => runs.some(({ shadowed }) => shadowed.includes(name)),
      isBuiltInClass: (name) => BUILTIN_CLASSES.has(name),
    };
  }

  rewrite(remedy: Remedy, ids?: SharedIds): string {
    const { name, argument } = this.call;
    const objection = this.runs.find((run) => run.objection)?.objection;
    if (objection) throw new UserError(objection);
    if (name.name === "_throws") return this.#throws(remedy);
    const isComputed = argument !== undefined && !isLiteral(argument, this.#options);
    const { expected, actual } = this.runs[0];
    if (actual === undefined) throw new UserError("there is no value to save");
    const tree = revised(remedy, expected, actual, ids);
    if (isNode(tree) && (tree.kind === "function" || tree.kind === "opaque")) {
      throw new UserError("the value cannot be read, so it cannot be saved");
    }
    if (!this.runs.every((run) => run.actual !== undefined && matches(tree, run.actual))) {
      throw new UserError(isComputed ? COMPUTED : RAN_SEVERAL_TIMES);
    }
    if (isComputed) {
      const patches = name.name === "_eql" && expected !== undefined &&
        new LiteralPatcher(this.#text, this.#options).inside(argument, expected, tree);
      if (!patches || patches.length === 0) throw new UserError(COMPUTED);
      return this.#withComments(this.#apply(patches), expected, patches).at(-1)!;
    }
    for (const { patches, keepsComments } of this.#proposals(tree)) {
      const code = patches && this.#apply(patches);
      if (!code || !this.#wouldPass(code, tree)) continue;
      if (keepsComments) return code;
      const whole = this.#withComments(code, expected, patches).find((each) =>
        this.#wouldPass(each, tree)
      );
      if (whole) return whole;
    }
    throw new UserError("the value cannot be written in a form that would pass");
  }

  /** Ways to write the value, those that change least first. */
  *#proposals(to: Tree): Generator<{ patches: Patch[] | undefined; keepsComments?: boolean }> {
    const { name, argument } = this.call;
    const { expected: from } = this.runs[0];
    const options = this.#options;
    let needsYaml = false;
    if (argument && from !== undefined) {
      if (name.name === "_eql") {
        yield { patches: new LiteralPatcher(this.#text, options).inside(argument, from, to) };
      } else if (toLiteral(from, options) !== undefined || toLiteral(to, options) === undefined) {
        // YAML that a literal could have said was the user's choice.
        needsYaml = true;
        const change = { from, to, asciiOnly: this.style.asciiOnly };
        const patches = yamlPatches(this.#text, unwrapTypes(argument), change);
        yield { patches, keepsComments: true };
      }
    }
    if (needsYaml) {
      return yield { patches: this.#replacement("_yaml_eql", yamlTemplate(to, options)) };
    }
    const assertion = toAssertion(to, options);
    const open = assertion.indexOf("(");
    yield { patches: this.#replacement(assertion.slice(0, open), assertion.slice(open + 1, -1)) };
  }

  #throws(remedy: Remedy): string {
    const { argument } = this.call;
    const { expected, actual, details } = this.runs[0];
    if (this.runs.some((run) => run.actual !== actual)) throw new UserError(RAN_SEVERAL_TIMES);
    if (typeof actual !== "string") throw new UserError("nothing was thrown");
    if (argument && expected !== actual && staticText(argument) === undefined) {
      throw new UserError("its expected error is not a plain text, so only you can change it");
    }
    const text = remedy === "loosen" && argument && expected !== actual
      ? this.#errorPattern(String(expected), actual)
      : toThrown(actual, this.#options, argument && this.#text[argument.start]);
    const patches = expected === actual ? [] : this.#replacement("_throws", text);
    if (details) patches.push(this.#detailsPatch(remedy));
    return this.#withComments(this.#apply(patches), details?.expected).at(-1)!;
  }

  #errorPattern(saved: string, actual: string): string {
    const source = loosenError(saved, actual);
    if (source === undefined) {
      throw new UserError("another kind of error was thrown. If that is right, use accept");
    }
    const text = `/${source}/`;
    return toLiteral({ kind: "text", name: "RegExp", text }, this.#options) ?? text;
  }

  #detailsPatch(remedy: Remedy): Patch {
    const { expected, actual } = this.runs[0].details!;
    const { arguments: [, given], end } = this.call.node;
    if (expected === undefined) {
      return { start: end - 1, end: end - 1, text: `, ${toDetails(actual, this.#options)}` };
    }
    if (!isLiteral(given, this.#options)) throw new UserError(COMPUTED);
    const objection = brokenValue(expected, actual);
    if (objection) throw new UserError(objection);
    const tree = revised(remedy, expected, actual);
    if (!this.runs.every(({ details }) => details && matches(tree, details.actual))) {
      throw new UserError(RAN_SEVERAL_TIMES);
    }
    return { start: given.start, end: given.end, text: toDetails(tree, this.#options) };
  }

  #withComments(code: string, saved: Tree | undefined, patches: Patch[] = []): string[] {
    const { start, end } = this.call.node;
    // Removing an item removes its comments.
    const isGone = (at: number): boolean =>
      patches.some((patch) => !patch.text && patch.start <= start + at && start + at < patch.end);
    const layout = { isGone, saved, indent: this.#options.indent!, lineEnd: this.style.lineEnd };
    return withComments(this.#text.slice(start, end), code, layout);
  }

  #replacement(directive: string, value: string): Patch[] {
    const { node, name, argument, isTagged } = this.call;
    const isRenamed = directive !== name.name;
    const { start, end } = !argument
      ? { start: node.end - 1, end: node.end - 1 }
      : isRenamed
      ? argument
      : unwrapTypes(argument);
    const staysTagged = directive === "_yaml_eql";
    const patches = [{ start, end, text: isTagged && !staysTagged ? `(${value})` : value }];
    if (!isRenamed) return patches;
    const isHidden = name.start === node.start && this.#options.isShadowed(directive);
    const text = isHidden ? `globalThis.${directive}` : directive;
    return [{ start: name.start, end: name.end, text }, ...patches];
  }

  #apply(patches: Patch[]): string {
    const { lineEnd } = this.style;
    const styled = patches.map((each) => ({ ...each, text: each.text.replaceAll("\n", lineEnd) }));
    return patchedSource(this.#text, this.call.node, styled);
  }

  /** Reads a proposal back: it must be a change, hold no code, and as YAML mean the new value. */
  #wouldPass(code: string, tree: Tree): boolean {
    const { start, end } = this.call.node;
    if (code === this.#text.slice(start, end)) return false;
    try {
      const call = testCallsIn(readStatement(code, 0)).get(0);
      if (!call?.argument || call.node.end !== code.length) return false;
      if (call.name.name === "_eql") return isLiteral(call.argument, this.#options);
      const read = fromYaml(staticText(call.argument) ?? "");
      return toYaml(read) === toYaml(tree) &&
        this.runs.every(({ actual }) => matches(read, actual!));
    } catch (error) {
      if (error instanceof ParseError || error instanceof UserError) return false;
      throw error;
    }
  }
}
