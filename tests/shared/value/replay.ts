import { compareValues } from "../../../src/evaluator/checks/compare.ts";
import { fromYaml } from "../../../src/host/compiler/saved_forms/from_yaml.ts";
import { matchesWithIds } from "../../../src/shared/value/matches.ts";
import { anyOf, matching, near } from "../../../src/shared/value/placeholders.ts";
import type { SourceOptions } from "../../../src/host/compiler/saved_forms/literal.ts";
import { toAssertion } from "../../../src/host/compiler/saved_forms/to_assertion.ts";
import { toTree } from "../../../src/shared/value/to_tree.ts";

/** The tree of an actual value. */
export const tree = (value: unknown) => toTree(value).tree;

/** The tree of an expected value, which may hold placeholders. */
export const pattern = (value: unknown) => toTree(value, { placeholders: true }).tree;

/** The assertion that would be recorded for a value. */
export const save = (value: unknown, options?: SourceOptions) => toAssertion(tree(value), options);

/** Runs an assertion's source against a value. */
export function passes(assertion: string, actual: unknown): boolean {
  const scope = {
    _eql: (expected: unknown) => compareValues(actual, expected).equal,
    _yaml_eql: (yaml: string) => matchesWithIds(fromYaml(yaml), tree(actual)),
    _any: anyOf,
    _match: matching,
    _near: near,
  };
  const run = new Function(...Object.keys(scope), `"use strict"; return ${assertion};`);
  return run(...Object.values(scope));
}
