// Writes the text of an exported test file.
import { TEST_DIRECTIVES } from "../../../shared/code/directive_names.ts";
import { quoteLike } from "../../compiler/saved_forms/quote.ts";
import { type AstNode, calleeName, findNodes } from "../../compiler/syntax/ast.ts";
import { testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { splitStatements } from "../../compiler/syntax/split.ts";
import { givesValue } from "../../compiler/tested_statements.ts";
import { statementName } from "../../terminal/report/statement_name.ts";
import { Assertions } from "./assertions.ts";
import { planTests, sharedNames, type Test } from "./plan.ts";
import type { Runner } from "./runners.ts";
import type { Step } from "./steps.ts";

export const HELPER_FILE = "irt_test_helpers.ts";

const IN_HELPER =
  /^(_any|_match|_near|_ordered|_partial|try_each|freeze_time|seed_random|irt_at_exit|loadEnvironment)$/;
const ONLY_IN_IRT =
  /^(_error|_eql|_yaml_eql|_throws|desc|skip|irt|binding|insert_file|eval_file|fake_timers|advance_time|capture|silence|collect|stub|spy|stub_module|run_program|record_http|own_methods|method_location|method_info)$/;
/** An import after such a statement must wait for its turn, since its module may see the effect. */
const AFFECTS_LOADING =
  /\b(freeze_time|seed_random|loadEnvironment|env|globalThis|chdir|write\w*)\b/;
/** In irt, these callbacks may run before the next statement. */
const STARTS_CALLBACK = /\.(then|catch|finally|nextTick)\(|\b(queueMicrotask|setImmediate)\(/;

/** Indents code, but not the inside of its strings. */
function indented(code: string): string {
  const texts = [...splitStatements(code)].flatMap((node) =>
    findNodes(node, ({ type }) => /^(Literal|TemplateElement)$/.test(type))
  )
    .filter(({ start, end }) => code.slice(start, end).includes("\n"));
  return code.replace(
    /^(?=.)/gm,
    (_, at) => texts.some(({ start, end }) => start < at && at <= end) ? "" : "  ",
  );
}

const block = (code: string): string => `{\n${indented(code)}\n}`;

/** An import as an expression, and the pattern that takes its names. */
function dynamicImport(step: Step): [pattern: string, value: string][] {
  const { specifiers, source, attributes = [] } = step.node;
  const options = attributes.length
    ? `, { with: { ${attributes.map((a: AstNode) => step.code(a))} } }`
    : "";
  const value = `await import(${step.code(source)}${options})`;
  const own: AstNode[] = specifiers.filter((each: AstNode) => each.importKind !== "type");
  const whole = own.find(({ type }) => type === "ImportNamespaceSpecifier");
  const parts = own.filter((each) => each !== whole).map(({ imported, local }) =>
    imported?.name === local.name
      ? local.name
      : `${imported ? step.text.slice(imported.start, imported.end) : "default"}: ${local.name}`
  );
  const patterns = [
    ...whole ? [whole.local.name] : [],
    ...parts.length ? [`{ ${parts.join(", ")} }`] : [],
  ];
  return (patterns.length ? patterns : [""]).map((pattern) => [pattern, value]);
}

export interface FileOptions {
  runner: Runner;
  hasSerializers: boolean;
  /** Whether an import names a variable that its module may change. */
  isLive(step: Step): boolean;
}

/** Writes one test file. Throws a `UserError` that names what cannot be exported. */
export class TestFile {
  readonly #assertions: Assertions;
  #shared = new Set<string>();

  constructor(private readonly options: FileOptions) {
    this.#assertions = new Assertions(options.runner, options.hasSerializers);
  }

  write(given: Step[]): string {
    const { runner } = this.options, { helpers } = this.#assertions;
    const declared = new Set(given.flatMap(({ declares }) => declares));
    const taken = new Set([
      ...declared,
      ...given.flatMap(({ uses }) => uses.map(({ node }) => node.name)),
    ]);
    const freeName = (base: string, number = 1): string => {
      const name = number > 1 ? base + number : base;
      return taken.has(name) ? freeName(base, number + 1) : (taken.add(name), name);
    };
    const clashes = [...runner.names, "cleanUp", "assertMatches", "assertThrows"].filter((name) =>
      declared.has(name)
    );
    const renamed = new Map(clashes.map((name) => [name, freeName(name)]));
    for (const step of given) this.#prepare(step, declared, renamed);
    const [imports, steps] = splitImports(given);
    const plan = planTests(steps, freeName);
    this.#shared = sharedNames({ ...plan, setup: [...imports, ...plan.setup] });
    const setup = plan.setup.map((step) => this.#statement(step));
    const tests = plan.tests.map((test, at) => this.#test(test, plan.tests[at - 1]));
    const cleansUp = [...helpers].some((name) => /_time|_random|_exit|Environment/.test(name));
    if (cleansUp) helpers.add("cleanUp");
    const lacks = (name: string): boolean => taken.has(name) && !declared.has(name);
    const sections = [
      [
        ...runner.imports(this.#assertions.usesRunner, cleansUp),
        ...lacks("require") ? ['import { createRequire } from "node:module";'] : [],
        ...helpers.size
          ? [`import { ${[...helpers].sort().join(", ")} } from "./${HELPER_FILE}";`]
          : [],
        ...imports.map((step) => [...step.comments, step.code().replace(/;?$/, ";")].join("\n")),
      ],
      [
        ...lacks("require") ? ["const require = createRequire(import.meta.url);"] : [],
        ...lacks("__") ? ["const __: any[] = [];"] : [],
        ...[...this.#shared].map((name) => `let ${name}: any;`),
        ...cleansUp ? [`${runner.afterAll}(cleanUp);`] : [],
      ],
      setup,
      ...tests.map((test) => [test]),
    ];
    const filled = sections.filter(({ length }) => length > 0);
    return `${filled.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }

  /** Refuses what only irt has, and renames the variables whose names the runner needs. */
  #prepare(step: Step, declared: Set<string>, renamed: Map<string, string>): void {
    const [jsx] = findNodes(step.node, ({ type }) => type.startsWith("JSX"));
    if (jsx || /using/.test(step.node.kind)) step.refuse(jsx ? "JSX" : "a top-level using", jsx);
    const checks = [...testCallsIn(step.node).values()].map(({ name }) => name);
    for (const { node, scope } of step.uses.filter(({ node }) => !declared.has(node.name))) {
      const isOwnCall = node === step.node.expression?.callee &&
        /^(desc|skip|irt)$/.test(node.name);
      const isHandled = isOwnCall ||
        (!scope.owner && (checks.includes(node) || (node.name === "desc" && checks.length > 0)));
      if (IN_HELPER.test(node.name)) this.#assertions.helpers.add(node.name);
      else if (ONLY_IN_IRT.test(node.name) && !isHandled) {
        step.refuse(`this use of ${node.name}`, node);
      } else if (node.name === "Deno" && !this.options.runner.test.startsWith("Deno")) {
        step.refuse("a use of Deno, which Node lacks", node);
      }
    }
    for (const [name, other] of renamed) step.rename(name, other);
  }

  #statement(step: Step, { throws = false } = {}): string {
    const { node, variable, declares } = step,
      isShared = declares.some((name) => this.#shared.has(name));
    const bind = (target: string, value: string, kind = "const"): string =>
      !target
        ? `${value};`
        : !isShared
        ? `${kind} ${target} = ${value};`
        : target.startsWith("{")
        ? `(${target} = ${value});`
        : `${target} = ${value};`;
    const needsSemicolon = /^(Expression|Variable|Throw|TSTypeAlias)/.test(node.type);
    let lines = [needsSemicolon ? step.code().replace(/;?$/, ";") : step.code()];
    if (node.type === "ImportDeclaration") {
      if (this.options.isLive(step)) step.refuse("a late import of a variable that may change");
      lines = dynamicImport(step).map(([pattern, value]) => bind(pattern, value));
    } else if (node.type === "ExpressionStatement") {
      if (variable) lines = [bind(variable, step.operand(node.expression))];
      else if (lines[0].startsWith("{")) lines = [`(${step.code(node.expression)});`];
    } else if (node.declarations && (isShared || variable)) {
      lines = node.declarations.flatMap(({ id, init }: AstNode) => {
        const target = step.code({ ...id, end: id.typeAnnotation?.start ?? id.end });
        const value = init ? step.operand(init) : "undefined";
        return [
          ...variable ? [bind(variable, value)] : [],
          bind(target, variable ?? value, node.kind),
        ];
      });
    } else if (isShared) {
      const isExpression = /^(Function|Class)Declaration$/.test(node.type) &&
        !/^(@|abstract)/.test(lines[0]);
      lines = isExpression
        ? [bind(declares[0], step.code())]
        : step.refuse("a second use of this declaration's name");
    }
    const mayCallBack = (node.expression || node.declarations) && STARTS_CALLBACK.test(step.code());
    if (mayCallBack && !step.isAsync && !throws) {
      lines.push("await new Promise((resolve) => setTimeout(resolve));");
    }
    return [...step.comments, ...lines].join("\n");
  }

  /** Turns each check in a loop or a block, with the statement before it, into an assertion. */
  #patchInnerChecks(step: Step): void {
    const calls = testCallsIn(step.node);
    const tries = findNodes(step.node, ({ type }) => type === "TryStatement");
    const tried = tries.find((node) => testCallsIn(node).size > 0);
    if (tried) step.refuse("a check inside try", tried);
    for (const { body } of findNodes(step.node, ({ type }) => type === "BlockStatement")) {
      const isDesc = (each: AstNode): boolean =>
        each.expression && calleeName(each.expression) === "desc";
      const list: AstNode[] = body.filter((each: AstNode) => !isDesc(each));
      for (const { start, end } of body.filter(isDesc)) step.replace(start, end, "");
      for (const [at, { expression, start, end }] of list.entries()) {
        const call = calls.get(start), before = list[at - 1];
        if (!call || call.node !== expression || call.name.name === "_throws") continue;
        if (!before || !givesValue(before)) continue;
        const assertion = this.#assertions.value(step, call, step.operand(before.expression));
        step.replace(before.start, end, assertion);
        calls.delete(start);
      }
    }
    for (const { node } of calls.values()) {
      step.refuse("a check with no expression just before it", node);
    }
  }

  #check({ check, subject }: Test, isInline: boolean): string {
    const [call] = testCallsIn(check!.node).values();
    if (check!.callee !== "_throws") {
      const actual = isInline
        ? subject!.operand(subject!.node.expression)
        : check!.variable ?? subject!.variable!;
      return this.#assertions.value(check!, call, actual);
    }
    const { expression, type } = subject!.node,
      isAsync = subject!.isAsync || type === "ImportDeclaration";
    const lines = this.#statement(subject!, { throws: true }).split("\n");
    // A promise that the statement returns, and does not await, has not thrown.
    const body = expression?.type === "AwaitExpression"
      ? subject!.code(expression)
      : block(lines.slice(subject!.comments.length).join("\n"));
    return this.#assertions.error(check!, call, `${isAsync ? "async " : ""}() => ${body}`);
  }

  #test(test: Test, previous: Test | undefined): string {
    const { runner } = this.options, { steps, check, subject, skipReason } = test;
    if (!check && steps.length > 0) this.#patchInnerChecks(steps.at(-1)!);
    const isInline = check?.callee === "_throws" ||
      (!!check && !check.variable && !subject!.variable);
    // A skipped test's statements still run in irt, and may throw.
    const skipped = previous?.skipReason === undefined ? [] : previous.steps;
    const ignore = block("// The skipped test above needs this too.");
    const body = [
      ...skipped.filter((step) => testCallsIn(step.node).size === 0)
        .map((step) => `try ${block(this.#statement(step))} catch ${ignore}`),
      ...steps.flatMap((step) =>
        isInline && step === subject ? step.comments : this.#statement(step)
      ),
      ...check ? [...check.comments, this.#check(test, isInline)] : [],
    ].join("\n");
    const named = subject ?? steps.at(-1)!;
    const title =
      (test.title || statementName(named.text.slice(named.node.start, named.node.end))) +
      (skipReason ? ` (${skipReason})` : "");
    const name = quoteLike(/^[^']*"[^']*$/.test(title) ? "'" : '"', title);
    const run = `${/\bawait\b/.test(body) ? "async " : ""}() => ${block(body)}`;
    const patience = steps.some((step) => step.isAsync) && runner.patience || "";
    return `${skipReason === undefined ? runner.test : runner.skip}(${name}, ${run}${patience});`;
  }
}

/** The imports that can go to the top, each once, and the other statements. */
function splitImports(all: Step[]): [imports: Step[], rest: Step[]] {
  const imports: Step[] = [], rest: Step[] = [];
  const isSame = (a: Step, b: Step): boolean =>
    a.code().replace(/;$/, "") === b.code().replace(/;$/, "");
  let mustWait = false;
  for (const [at, step] of all.entries()) {
    const { type, specifiers, importKind } = step.node;
    if (type === "ImportDeclaration" && imports.some((other) => isSame(other, step))) continue;
    const isOwn = (): boolean =>
      all.every((other) =>
        isSame(other, step) || !other.declares.some((name) => step.declares.includes(name))
      );
    const canMove: boolean = type === "ImportDeclaration" && (importKind === "type" ||
      (!mustWait && (specifiers.length > 0 || rest.length === 0) &&
        all[at + 1]?.callee !== "_throws" && isOwn()));
    (canMove ? imports : rest).push(step);
    mustWait ||= !canMove && !TEST_DIRECTIVES.has(step.callee) && AFFECTS_LOADING.test(step.code());
  }
  return [imports, rest];
}
