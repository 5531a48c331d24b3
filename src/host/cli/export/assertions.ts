// Writes a check as an assertion: the runner's own where that is as strict, or else the helper's.
import { messageOf } from "../../../shared/base/errors.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";
import { fromYaml } from "../../compiler/saved_forms/from_yaml.ts";
import { type Code, surround } from "../../compiler/saved_forms/layout.ts";
import { toLiteral } from "../../compiler/saved_forms/to_assertion.ts";
import { type AstNode, findNodes, unwrapTypes } from "../../compiler/syntax/ast.ts";
import { staticText, type TestCall } from "../../compiler/syntax/saved_value.ts";
import type { Runner } from "./runners.ts";
import type { Step } from "./steps.ts";

/** The short forms that the helper file cannot read. */
const UNSUPPORTED_FORM =
  /^(Dayjs|Moment|DateTime|Currency|LuxonDuration|BsonBinary|ReactElement|\w*RefImpl|Zod\w+|File|Blob|FormData|Bytes|InvalidJson|Response|(Http)?Request|ProcessResult|Object\.create|class:.*|(HTML|SVG)\w+|NodeList|Arguments|Anonymous)$/;
const UNSUPPORTED_SECRET = /<secret:(?!\w+(:url)?>|base64\(([^{)]|\{\w+\})*\)>)/;
const PLAIN_SYNTAX =
  /^(Literal|Template(Literal|Element)|(Unary|Array|Object)Expression|Property|Identifier)$/;

/** Whether a literal is plain data, for which the runners' deep equality is irt's. */
function isPlainData(root: AstNode): boolean {
  const keys = new Set(
    findNodes(root, ({ type, computed }) => type === "Property" && !computed).map(({ key }) => key),
  );
  return findNodes(root, (node) =>
    !PLAIN_SYNTAX.test(node.type) || node.regex || node.shorthand ||
    (node.type === "Identifier" && !keys.has(node) &&
      !/^(undefined|NaN|Infinity)$/.test(node.name))).length === 0;
}

/** Writes the assertions of one file, and notes which names they need. */
export class Assertions {
  readonly helpers = new Set<string>();
  usesRunner = false;

  constructor(private readonly runner: Runner, private readonly hasSerializers: boolean) {}

  /** For `_eql` and `_yaml_eql`. */
  value(step: Step, { name, argument, node }: TestCall, actual: string): string {
    if (!argument) step.refuse("a check with no saved value", node);
    const expected = this.#expected(step, argument, name.name === "_yaml_eql");
    const plain = unwrapTypes(argument);
    if (name.name === "_eql" && isPlainData(plain) && !expected.includes("<secret:")) {
      this.usesRunner = true;
      return this.runner[/^(Array|Object)/.test(plain.type) ? "equal" : "same"](actual, expected);
    }
    this.helpers.add("assertMatches");
    return `await assertMatches(${actual}, ${expected});`;
  }

  /** For `_throws`. `run` is a function. */
  error(step: Step, { argument, node }: TestCall, run: string): string {
    if (!argument) step.refuse("a check with no saved error", node);
    const expected = this.#expected(step, argument, false), details = node.arguments?.[1];
    if (!details && argument.type === "Identifier" && /^[A-Z]\w*Error$/.test(expected)) {
      this.usesRunner = true;
      return this.runner.throws(run, expected, run.startsWith("async"));
    }
    this.helpers.add("assertThrows");
    const isYaml = /^(Template)?Literal$/.test(details?.type);
    const more = details ? `, ${this.#expected(step, details, isYaml)}` : "";
    return `await assertThrows(${run}, ${expected}${more});`;
  }

  #expected(step: Step, node: AstNode, isYaml: boolean): string {
    if (UNSUPPORTED_SECRET.test(step.code(node))) step.refuse("this spelling of a secret", node);
    if (!isYaml) return step.operand(node);
    const yaml = staticText(node) ?? step.refuse("YAML that is computed", node);
    let tree: Tree;
    try {
      tree = fromYaml(yaml);
    } catch (error) {
      step.refuse(`this check. ${messageOf(error)}`, node);
    }
    const otherwise = (part: Tree, write: (part: Tree) => Code): Code => {
      if (!isNode(part)) step.refuse("a value that is nested so deeply", node);
      const name = "name" in part ? part.name : undefined, quoted = JSON.stringify(name);
      if (part.kind === "any") return `_any(${quoted}${part.label ? `, "${part.label}"` : ""})`;
      if (part.kind === "text") return `_instance(${quoted}, {}, ${JSON.stringify(part.text)})`;
      if (part.kind !== "object" || !name || UNSUPPORTED_FORM.test(name)) {
        const what = part.kind === "object" ? name : `this ${part.kind}`;
        step.refuse(`the saved form of ${what}`, node);
      }
      if (part.state !== undefined && this.hasSerializers) {
        step.refuse("a serializer's value", node);
      }
      const state = part.state === undefined ? "" : `, ${toLiteral(part.state, { otherwise })}`;
      const fields = write({ kind: "object", fields: part.fields });
      return surround(`_instance(${quoted}, `, fields, `${state})`);
    };
    const code = toLiteral(tree, { otherwise })!;
    for (const [, name] of code.matchAll(/\b(_(?:any|match|near|ordered|partial|instance))\(/g)) {
      this.helpers.add(name);
    }
    return code;
  }
}
