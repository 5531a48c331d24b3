// Plans the tracer's probes. Each only goes in front of the user's code, and opens no scope.
import type { Probe } from "../../../shared/code/compiled_code.ts";
import { PROBE, probeText } from "../../../shared/code/generated_names.ts";
import { type AstNode, forEachChild, isFunction, patternNames } from "./ast.ts";
import { type FunctionInfo, listFunctions } from "./functions.ts";

const { call, gives, ends, throws, catches } = PROBE;

/** Where an assignment can go, so that it takes the value of a `return` or a `throw`. */
function valueOffset({ start, argument }: AstNode, keyword: string): number {
  if (argument.type !== "SequenceExpression") return start + keyword.length;
  while (argument.type === "SequenceExpression") argument = argument.expressions.at(-1);
  return argument.start;
}

function exitsOf(code: string, body: AstNode): Probe["exits"] {
  const exits: Probe["exits"] = [];
  const add = (offset: number, text: string): void =>
    void exits.push({ offset, text: probeText(text) });
  const visit = (node: AstNode): void => {
    if (isFunction(node) || node.type === "StaticBlock") return;
    if (node.type === "ThrowStatement") add(valueOffset(node, "throw"), `${call}.${throws}=`);
    else if (node.type === "ReturnStatement" && node.argument) {
      add(valueOffset(node, "return"), `${call}.${gives}=`);
    } else if (node.type === "ReturnStatement") {
      add(node.start + "return".length, `${call}.${ends}${code[node.end - 1] === ";" ? "" : ";"}`);
    } else if (node.type === "CatchClause") {
      add(node.body.start + 1, `${call}.${catches}=[${node.param?.name ?? ""}];`);
    }
    forEachChild(node, visit);
  };
  visit(body);
  const last = body.body.at(-1);
  if (!/^(Return|Throw)Statement$/.test(last?.type)) {
    add(last?.end ?? body.start + 1, `;${call}.${ends}`);
  }
  return exits;
}

function probeOf(code: string, { node, name }: FunctionInfo): Probe {
  const { start, end, body } = node;
  const isConcise = body.type !== "BlockStatement";
  return {
    name: name || "(anonymous)",
    start,
    end,
    params: node.params.flatMap(patternNames),
    isConcise,
    isAsync: node.async,
    isGenerator: node.generator,
    entry: isConcise
      ? code.lastIndexOf("=>", body.start - 2) + 2
      : body.body.findLast((statement: AstNode) => statement.directive)?.end ?? body.start + 1,
    exits: isConcise ? [] : exitsOf(code, body),
  };
}

/** The probes for the user's functions in a script. */
export function planProbes(code: string): Probe[] {
  const own = listFunctions(code).filter(({ kind }) => kind === "user");
  return own.map((each) => probeOf(code, each));
}
