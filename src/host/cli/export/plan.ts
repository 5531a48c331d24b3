// Groups a file's statements into tests, and decides which names the tests must share.
import { isSurelyDirective, TEST_DIRECTIVES } from "../../../shared/code/directive_names.ts";
import { isTypeOnly } from "../../compiler/strip_types.ts";
import { staticText, testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { givesValue } from "../../compiler/tested_statements.ts";
import type { Step } from "./steps.ts";

/** A test runs every statement since the test before it. */
export interface Test {
  steps: Step[];
  title?: string;
  skipReason?: string;
  /** The check at its end, unless its checks stand inside its last statement. */
  check?: Step;
  /** The statement whose value or error that check is given. */
  subject?: Step;
}

export interface Plan {
  /** What runs before the tests. */
  setup: Step[];
  tests: Test[];
}

const isConstant = ({ node }: Step): boolean => node.kind === "const";

/** Makes `_` a variable wherever it is used, and splits the statements at each check. */
export function planTests(steps: Step[], freeName: (base: string) => string): Plan {
  const plan: Plan = { setup: [], tests: [] };
  const isDeclared = (name: string): boolean => steps.some((step) => step.declares.includes(name));
  const ownsUnderscore = isDeclared("_");
  let test: Test = { steps: [] }, setupEnd: number | undefined;
  /** The statements that have set `_`. A loop with checks sets it to what cannot be named. */
  const values: (Step | undefined)[] = [];
  const nameOfLast = (user: Step): string => {
    const step = values.at(-1) ?? user.refuse("a use of _ whose value cannot be named");
    const { id } = step.node.declarations?.at(-1) ?? {};
    const isSteady = isConstant(step) || test.steps.at(-1) === step;
    if (id?.type === "Identifier" && isSteady && !step.variable) return id.name;
    if (step.node.declarations?.length > 1) user.refuse("a use of _ after several declarations");
    if (!step.variable) step.declares.push(step.variable = freeName("result"));
    return step.variable;
  };
  const finish = (more: Partial<Test>): void => {
    if (plan.tests.length === 0) {
      const own = test.steps.indexOf(more.subject ?? test.steps.at(-1)!);
      plan.setup = test.steps.splice(0, Math.min(setupEnd ?? Infinity, Math.max(own, 0)));
    }
    plan.tests.push({ ...test, ...more });
    test = { steps: [] };
  };
  for (const step of steps) {
    const { callee, node } = step;
    for (const use of step.uses.filter(({ node }) => node.name === "_" && !ownsUnderscore)) {
      if (use.scope.owner && step.declares.length > 0) {
        step.refuse("a function that reads _", use.node);
      }
      const name = nameOfLast(step), { start, end } = use.node;
      step.patches.push({ start, end, text: use.isShorthand ? `_: ${name}` : name });
      use.node = { ...use.node, name };
    }
    if (callee === "desc" || (callee === "skip" && !isDeclared("skip"))) {
      const [given] = node.expression.arguments;
      const text = given ? staticText(given) ?? step.code(given) : "";
      test[callee === "desc" ? "title" : "skipReason"] = text;
      setupEnd ??= test.steps.length;
      steps[steps.indexOf(step) + 1]?.comments.unshift(...step.comments);
    } else if (callee === "_throws") {
      const subject = test.steps.at(-1) ?? step.refuse("a _throws with no statement before it");
      if (values.at(-1) === subject) values.pop();
      subject.declares = [];
      finish({ check: step, subject });
    } else if (TEST_DIRECTIVES.has(callee)) {
      const subject = values.at(-1),
        isInline = subject === test.steps.at(-1) && subject?.node.expression;
      const name = isInline ? undefined : nameOfLast(step);
      if (name) step.uses.push({ ...step.uses[0], use: "read", node: { ...node, name } });
      step.variable = name;
      finish({ check: step, subject });
    } else if (callee !== "irt") {
      test.steps.push(step);
      if (testCallsIn(node).size > 0) {
        values.push(undefined);
        finish({});
      } else if (
        node.declarations ||
        (givesValue(node) && !isSurelyDirective(callee) &&
          !/^__\[\d+\] = _;/.test(step.text.slice(node.start, node.end)))
      ) {
        values.push(step);
      }
    }
  }
  if (plan.tests.length === 0) steps[0]?.refuse("a file with no test");
  if (test.steps.length > 0) finish({ title: "runs the rest of the file" });
  // These can be used above their declarations, and by every test.
  for (const each of plan.tests) {
    const moves = (step: Step): boolean =>
      isTypeOnly(step.node) || (/^(Function|TSEnum)Declaration$/.test(step.node.type) &&
        steps.filter(({ declares }) => declares.includes(step.declares[0])).length === 1);
    plan.setup.push(...each.steps.filter(moves));
    each.steps = each.steps.filter((step) => !moves(step));
  }
  return plan;
}

/** The names that must be declared once with `let`, since several tests or declarations share them. */
export function sharedNames({ setup, tests }: Plan): Set<string> {
  const groups = [setup, ...tests.map(({ steps, check }) => check ? [...steps, check] : steps)];
  const shared = new Set<string>(), declarers = new Map<string, Step[]>();
  for (const step of groups.flat()) {
    for (const name of step.declares) declarers.getOrInsert(name, []).push(step);
  }
  for (const [index, group] of groups.entries()) {
    const seen = new Set<string>(), isSkipped = tests[index - 1]?.skipReason !== undefined;
    for (const step of group) {
      for (const { node, use, scope } of step.uses) {
        const own = declarers.get(node.name) ?? [], isWrite = use === "assign" || use === "update";
        const isFixed = own.length > 0 &&
          own.every((each) => isConstant(each) || each.node.specifiers);
        if (isWrite && isFixed) step.refuse("an assignment to a constant", node);
        const isInSetup = own.length === 1 && setup.includes(own[0]);
        // Outside a function, the statement that declares a name again reads the earlier value.
        const isAtHand = seen.has(node.name) || (own.length === 1 && own[0] === step);
        const needsLet = own.length === 0
          ? use === "assign" && !(node.name in globalThis)
          : !isInSetup && (!isAtHand || (own.length > 1 && scope.owner));
        if (needsLet) shared.add(node.name);
      }
      for (const name of step.declares) {
        const isRepeated = seen.has(name) || (index === 0 && declarers.get(name)!.length > 1);
        if (isRepeated || isSkipped) shared.add(name);
        seen.add(name);
      }
    }
  }
  // One statement cannot both declare and assign.
  for (const name of shared) {
    for (const step of declarers.get(name) ?? []) step.declares.forEach((each) => shared.add(each));
  }
  return shared;
}
