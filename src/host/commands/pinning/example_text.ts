// Writes the calls of a real run as the steps of a test.
import { basename, relativeSpecifier } from "../../../shared/base/paths.ts";
import { isIdentifier, isVariableName } from "../../../shared/base/variable_names.ts";
import type { Example, WatchedCall } from "../../../shared/protocol/probes.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";
import {
  toAssertion,
  toDetails,
  toLiteral,
  toThrown,
} from "../../compiler/saved_forms/to_assertion.ts";

const exportName = (name: string): string => isIdentifier(name) ? name : JSON.stringify(name);
const member = (name: string): string =>
  isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`;

function unused(wanted: string, taken: Set<string>): string {
  let name = isVariableName(wanted) ? wanted : "subject";
  for (let n = 2; taken.has(name) || name in globalThis; n++) name = name.replace(/\d*$/, `${n}`);
  return name;
}

/** Turns the examples of one module into code for a file in `folder`. */
export class ExampleWriter {
  readonly #taken: Set<string>;
  /** The variable that each export is imported as. */
  readonly #locals = new Map<string, string>();

  constructor(
    readonly module: string,
    readonly folder: string,
    taken: Set<string>,
    all: Example[],
  ) {
    this.#taken = new Set(taken);
    const fileName = basename(module).replace(/\..*/, "")
      .replace(/\W+(.?)/g, (_, next) => next.toUpperCase());
    for (const { calls: [{ path: [name], isNew }] } of all) {
      if (this.#locals.has(name)) continue;
      const own = isNew ? fileName.replace(/^./, (first) => first.toUpperCase()) : fileName;
      const local = unused(name === "default" ? own : name, this.#taken);
      this.#locals.set(name, local);
      this.#taken.add(local);
    }
  }

  get importStatement(): string {
    const specifier = relativeSpecifier(this.folder, this.module).replace(
      /[%?#]/g,
      encodeURIComponent,
    );
    const named = [...this.#locals].filter(([name]) => name !== "default").sort()
      .map(([name, local]) => name === local ? name : `${exportName(name)} as ${local}`);
    const clauses = [this.#locals.get("default"), named.length > 0 && `{ ${named.join(", ")} }`];
    return `import ${clauses.filter(Boolean).join(", ")} from ${JSON.stringify(specifier)};`;
  }

  /** The steps of an example. Undefined if an argument has no literal, or nothing is checked. */
  textOf({ calls }: Example): string | undefined {
    const [root, ...members] = calls[0].path;
    const maker = this.#locals.get(root) + members.map(member).join("");
    const own = calls[0].isNew ? members.at(-1) ?? this.#locals.get(root)! : "instance";
    const instance = unused(own.replace(/^[A-Z]+/, (start) => start.toLowerCase()), this.#taken);
    const [first, ...later] = calls;
    const steps = [
      ...this.#callSteps(first, maker, later.length > 0 ? `const ${instance} = ` : ""),
      ...later.flatMap((call) => this.#callSteps(call, instance + member(call.path[0]), "")),
    ];
    // With no result and no later call, only the instance shows what the call did.
    const left = later.at(-1)?.instance;
    if (left !== undefined) steps.push(`${instance};`, `${toAssertion(left)};`);
    const hasCheck = steps.some((step) => /^_(eql|yaml_eql|throws)\(/.test(step ?? ""));
    return hasCheck && !steps.includes(undefined) ? steps.join("\n") : undefined;
  }

  #callSteps(call: WatchedCall, callee: string, declaration: string): (string | undefined)[] {
    const { args, isNew, isAwaited, result, error } = call;
    const check = (tree: Tree): string => `${toAssertion(tree)};`;
    const isUndefined = (tree: Tree): boolean => isNode(tree) && tree.kind === "undefined";
    const before: string[] = [], after: string[] = [];
    const given = args.slice(0, args.findLastIndex((each) => !isUndefined(each.before)) + 1);
    const literals = given.map((argument, at) => {
      const literal = toLiteral(argument.before);
      if (argument.after === undefined || !literal) return literal;
      const name = unused(at > 0 ? `argument${at + 1}` : "argument", this.#taken);
      before.push(`const ${name} = ${literal};`);
      after.push(`${name};`, check(argument.after));
      return name;
    });
    if (literals.includes(undefined)) return [undefined];
    const start = `${declaration}${isAwaited ? "await " : ""}${isNew ? "new " : ""}`;
    const details = error?.details === undefined ? "" : `, ${toDetails(error.details, {})}`;
    return [
      ...before,
      `${start}${callee}(${literals.join(", ")});`,
      ...error ? [`_throws(${toThrown(error.thrown, {})}${details});`] : [],
      // The calls on an instance test it, so its own fields are not pinned as well.
      ...result === undefined || declaration ? [] : [check(result)],
      ...after,
    ];
  }
}
