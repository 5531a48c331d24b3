import assert from "node:assert/strict";
import { UserError } from "../../../src/shared/base/errors.ts";
import { renderDiff } from "../../../src/host/terminal/report/diff_view.ts";
import { createTheme } from "../../../src/host/terminal/report/theme.ts";
import { compareValues } from "../../../src/evaluator/checks/compare.ts";
import { diffTrees } from "../../../src/host/compiler/saved_forms/diff.ts";
import { fromTree } from "../../../src/shared/value/from_tree.ts";
import { fromYaml } from "../../../src/host/compiler/saved_forms/from_yaml.ts";
import { isTree } from "../../../src/shared/value/is_tree.ts";
import { matches } from "../../../src/shared/value/matches.ts";
import { loosen } from "../../../src/host/compiler/saved_forms/loosen.ts";
import { acceptActual } from "../../../src/host/compiler/saved_forms/revise.ts";
import { toAssertion } from "../../../src/host/compiler/saved_forms/to_assertion.ts";
import { toYaml } from "../../../src/host/compiler/saved_forms/to_yaml.ts";
import { differingSources, evaluate, fc, valueSource } from "../../support/arbitrary_values.ts";
import { passes, save, tree } from "./replay.ts";

const RUNS = {
  seed: Number(Deno.env.get("SEED") ?? 20),
  numRuns: Number(Deno.env.get("RUNS") ?? 400),
};
const treeOf = (source: string) => tree(evaluate(source));
const options = fc.record({
  indent: fc.constantFrom("", "    ", "\t"),
  asciiOnly: fc.boolean(),
  isShadowed: fc.boolean().map((answer) => () => answer),
});

Deno.test("any value, once saved, passes", async () => {
  await fc.assert(
    fc.property(valueSource, options, (source, options) => {
      const assertion = save(evaluate(source), options);
      assert.ok(passes(assertion, evaluate(source)), assertion);
      assert.equal(save(evaluate(source), options), assertion);
      assert.doesNotMatch(assertion, options.asciiOnly ? /[^\t\n -~]/ : /(?![\t\n])\p{Cc}|\p{Cs}/u);
      assert.doesNotMatch(assertion, / $/m);
    }),
    RUNS,
  );
});

Deno.test("any change to a value fails, with a diff that shows it", async () => {
  await fc.assert(
    fc.property(differingSources, ([a, b]) => {
      assert.ok(!passes(save(evaluate(a)), evaluate(b)));
      assert.ok(!matches(fromYaml(toYaml(treeOf(a))), treeOf(b)));
      assert.ok(!compareValues(evaluate(b), evaluate(a)).equal);
      const shown = renderDiff(diffTrees(treeOf(a), treeOf(b)), createTheme(false));
      const changes = shown.map((line) => /^ {3}[~!]/.test(line) ? line.slice(4) : undefined);
      assert.ok(changes.some((text) => text !== undefined));
      const twins = (line, at) => line[3] === "~" && shown[at + 1] === line.replace("~", "!");
      if (changes.filter((text) => text !== undefined).length === 2) assert.ok(!shown.some(twins));
      assert.doesNotMatch(shown.join(""), /\p{Cc}|\p{Cs}|written alike/u);
    }),
    RUNS,
  );
});

Deno.test("a tree survives JSON and YAML", async () => {
  await fc.assert(
    fc.property(valueSource, (source) => {
      const original = treeOf(source);
      assert.deepEqual(JSON.parse(JSON.stringify(original)), original);
      assert.ok(isTree(original));
      const yaml = toYaml(original);
      assert.ok(matches(fromYaml(yaml), original), yaml);
      assert.equal(toYaml(fromYaml(yaml)), yaml);
    }),
    RUNS,
  );
});

Deno.test("a value is rebuilt from its tree", async () => {
  await fc.assert(
    fc.property(valueSource.filter((source) => !/class|Duration/.test(source)), (source) => {
      assert.ok(matches(treeOf(source), tree(fromTree(treeOf(source)))));
    }),
    RUNS,
  );
});

Deno.test("accepting and loosening give a passing test, and then change nothing", async () => {
  await fc.assert(
    fc.property(fc.oneof(differingSources, fc.tuple(valueSource, valueSource)), ([a, b]) => {
      for (const revise of [acceptActual, loosen]) {
        const revised = revise(treeOf(a), treeOf(b));
        if (revised === undefined && revise === loosen) continue;
        assert.ok(isTree(revised));
        if (revise === loosen) assert.ok(passes(toAssertion(revised), evaluate(a)), a);
        assert.ok(passes(toAssertion(revised), evaluate(b)), toAssertion(revised));
        assert.deepEqual(revise(revised, treeOf(b)), revised);
        assert.ok(matches(acceptActual(revised, treeOf(a)), treeOf(a)));
      }
    }),
    RUNS,
  );
});

Deno.test("any text gives a tree or a UserError", async () => {
  const pieces = fc.constantFrom(
    ..."any match near hole bigint symbol symbol.known Map Set Date RegExp URL Uint8Array Number Object Error Temporal.Instant Foo !str !set %ff <a>"
      .split(" ").map((tag) => `!${tag} `),
    ...["\n", "\n  ", "- ", "? ", ": ", "a: ", "=: ", "[", "]", "{", "}", ", ", "&a ", "*a ", "! "],
    ...["1", "x", "(", '"', "|", ">", "---", "#", "\t", "\\", "[]", "{}", "\0"],
  );
  const damaged = fc.tuple(valueSource, fc.nat(), pieces).map(([source, place, piece]) => {
    const yaml = toYaml(treeOf(source)), at = place % (yaml.length + 1);
    return yaml.slice(0, at) + piece + yaml.slice(at + 1);
  });
  await fc.assert(
    fc.property(fc.oneof(fc.array(pieces).map((all) => all.join("")), damaged), (text) => {
      let read;
      try {
        read = fromYaml(text);
      } catch (error) {
        assert.ok(error instanceof UserError, String(error));
        return assert.match(error.message, /^Bad YAML on its line \d+: (?!Cannot read prop)/);
      }
      assert.ok(isTree(read));
      assert.equal(toYaml(fromYaml(toYaml(read))), toYaml(read));
      new Function(toAssertion(read));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 4 },
  );
});
