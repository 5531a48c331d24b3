import { layOut, surround } from "./layout.ts";
import { literalOf, type SourceOptions } from "./literal.ts";
import { THROWN_DATA } from "../../../shared/code/directive_names.ts";
import { escapeTemplate, quoteLike } from "./quote.ts";
import { toYaml } from "./to_yaml.ts";
import { MAX_SIZE, tooLarge, type Tree } from "../../../shared/value/tree.ts";

/**
 * The source of the call that tests for this value, without a semicolon. It is already indented,
 * and must not be indented again: it may hold a multi-line string as a template literal.
 */
export function toAssertion(tree: Tree, options: SourceOptions = {}): string {
  const { indent = "" } = options;
  const literal = literalOf(tree, options);
  if (literal !== undefined) return withinLimit(layOut(surround("_eql(", literal, ")"), indent));
  return withinLimit(`_yaml_eql(${yamlTemplate(tree, options)})`);
}

/** The YAML form of a value, as a template literal. */
export function yamlTemplate(tree: Tree, { indent = "", asciiOnly }: SourceOptions): string {
  const margin = `${indent}  `;
  const yaml = escapeTemplate(withinLimit(toYaml(tree, { asciiOnly, margin: margin.length })));
  return ["`", ...yaml.split("\n").map((line) => line && margin + line), `${indent}\``].join("\n");
}

/** The first argument of `_throws`, for an error's text. */
export function toThrown(text: string, options: SourceOptions, mark = '"'): string {
  if (text !== THROWN_DATA) return quoteLike(mark, text, options.asciiOnly);
  return options.isShadowed?.("Object") ? "globalThis.Object" : "Object";
}

/** The second argument of `_throws`. */
export function toDetails(details: Tree, options: SourceOptions): string {
  return toLiteral(details, options) ?? yamlTemplate(details, options);
}

/** An expression that gives this value, or `undefined` if none would read back equal. */
export function toLiteral(tree: Tree, options: SourceOptions = {}): string | undefined {
  const literal = literalOf(tree, options);
  return literal === undefined ? undefined : withinLimit(layOut(literal, options.indent ?? ""));
}

function withinLimit(source: string): string {
  const mayExceed = source.length * 3 > MAX_SIZE;
  if (mayExceed && new TextEncoder().encode(source).length > MAX_SIZE) throw tooLarge();
  return source;
}
