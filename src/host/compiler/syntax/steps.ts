import { lineEnd } from "../../../shared/base/lines.ts";
import { type AstNode, findNodes, hasNode, isName, skipTrivia, unwrapExport } from "./ast.ts";
import { mayHaveEffect } from "./effects.ts";
import { staticText } from "./saved_value.ts";
import { splitStatements } from "./split.ts";

/** One statement of a prompt entry, as the log would keep it. */
export interface StepSource {
  /** The statement with the comments above and beside it. */
  text: string;
  /** Where that text begins in the entry. */
  start: number;
  isExpression: boolean;
  /** Whether it declares variables, or is an assignment. */
  isAssignment: boolean;
  isBareUnderscore: boolean;
  /** Whether it only reads a value, and has no comment. */
  isLook: boolean;
  /** Whether it is a call whose one argument is a fixed text. */
  hasTextArgument: boolean;
  /** Whether it is a call whose arguments call and assign nothing. */
  hasPlainArguments: boolean;
  /** The `n` of each `__[n]` in it; NaN where that is not a number. */
  resultLines: number[];
  usesLastError: boolean;
}

const BEYOND_A_LOOK = /Function|Class|^JSX|^Yield/;
const ENDS_OPEN = /^(ExpressionStatement|VariableDeclaration|TSTypeAlias|Import|Export)/;

function resultLines(node: AstNode): number[] {
  const isIndexed = ({ object, property }: AstNode): boolean =>
    isName(object, "__") && typeof property.value === "number";
  const lines: number[] = findNodes(node, isIndexed).map(({ property }) => property.value);
  const uses = findNodes(node, (each) => isName(each, "__"));
  return uses.length > lines.length ? [...lines, NaN] : lines;
}

/** The statements of an entry that parses, and any comments after the last. */
export function readSteps(entry: string): { steps: StepSource[]; trailing: string } {
  let position = 0;
  const steps = [...splitStatements(entry)].map((node): StepSource => {
    const start = position;
    const typed = entry.slice(node.start, node.end);
    // Other tools, such as a formatter, would read an object at the start as a block.
    const code = node.type === "ExpressionStatement" && typed.startsWith("{")
      ? `(${typed.replace(/;$/, "")})`
      : typed;
    const end = lineEnd(entry, node.end);
    const isLastOnLine = skipTrivia(entry.slice(0, end), node.end) === end;
    // A semicolon keeps the step whole, whatever stands below it in the file.
    const isClosed = code.endsWith(";") ||
      (code.endsWith("}") && !ENDS_OPEN.test(unwrapExport(node).type));
    const above = entry.slice(start, node.start).replace(/^#!.*\n|(?<=^|\n)[ \t;]+$/g, "");
    const beside = isLastOnLine ? entry.slice(node.end, end).trimEnd() : "";
    position = isLastOnLine ? end + 1 : node.end;
    const { expression } = node.type === "ExpressionStatement" ? node : { expression: undefined };
    const args: AstNode[] | undefined = expression?.arguments;
    return {
      text: above + code + (isClosed ? "" : ";") + beside,
      start,
      isExpression: expression !== undefined,
      isAssignment: unwrapExport(node).type === "VariableDeclaration" ||
        expression?.type === "AssignmentExpression",
      isBareUnderscore: isName(expression, "_"),
      isLook: expression !== undefined && !(above + beside).trim() &&
        !hasNode(expression, (each) => mayHaveEffect(each) || BEYOND_A_LOOK.test(each.type)),
      hasTextArgument: args?.length === 1 && staticText(args[0]) !== undefined,
      hasPlainArguments: args?.every((each) => !hasNode(each, mayHaveEffect)) ?? false,
      resultLines: code.includes("__") ? resultLines(node) : [],
      usesLastError: code.includes("_error") && hasNode(node, (each) => isName(each, "_error")),
    };
  });
  return { steps, trailing: entry.slice(position).trim() };
}
