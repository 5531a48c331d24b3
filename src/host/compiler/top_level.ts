import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { RUNTIME } from "../../shared/code/generated_names.ts";
import {
  type AstNode,
  calleeName,
  declaredNames,
  dottedName,
  endOfCode,
  findNodes,
  hasNode,
  importAttributes,
  importedName,
  patternNames,
  unwrapExport,
} from "./syntax/ast.ts";
import { rewriteEnum } from "./enums.ts";
import type { Rewriter } from "./rewriter.ts";
import { isTypeOnly, stripTypes } from "./strip_types.ts";
import { givesValue } from "./tested_statements.ts";

/** What is known of a statement from its syntax alone. */
export type Form = Pick<
  StatementInfo,
  "kind" | "callee" | "declares" | "binds" | "isImport" | "awaitsEvent" | "readsAddress"
>;

const ADDS_LISTENER = /^(on|once|addListener|addEventListener|pEvent)$/;

/** Whether a statement listens to something that it does not itself make, or get in a callback. */
function listensToOlderEmitter(statement: AstNode): boolean {
  return hasNode(statement, ({ callee, arguments: args }) => {
    if (!callee || !ADDS_LISTENER.test((callee.property ?? callee).name)) return false;
    const isMethod = typeof args[0]?.value === "string";
    const emitter: AstNode = (isMethod ? callee.object : args[0]) ?? callee;
    const isGiven = ({ params }: AstNode): boolean =>
      params?.flatMap(patternNames).includes(emitter.name);
    return !/^(Call|New)Expression$/.test(emitter.type) &&
      !(isMethod && hasNode(statement, isGiven));
  });
}

/**
 * Rewrites a top-level statement into the body of a function. A statement with a value returns it
 * in an array, so that a promise stays a promise when the function is async.
 */
export function rewriteTopLevel(statement: AstNode, rewriter: Rewriter): Form {
  const form = rewriteByKind(statement, rewriter);
  // A declaration may keep the promise of an event, for a later statement to await.
  const makesPromise = ({ callee }: AstNode): boolean =>
    callee && /^(Promise|once|pEvent)$/.test((callee.property ?? callee).name);
  const mayWait = rewriter.isAsync ||
    (statement.type === "VariableDeclaration" && hasNode(statement, makesPromise));
  if (!mayWait || !listensToOlderEmitter(statement)) {
    const readsAddress = hasNode(statement, ({ callee }) => callee?.property?.name === "address");
    return readsAddress ? { ...form, readsAddress } : form;
  }
  const names = findNodes(statement, ({ type }) => type === "Identifier").map(({ name }) => name);
  return { ...form, awaitsEvent: [...new Set(names)] };
}

function rewriteByKind(statement: AstNode, rewriter: Rewriter): Form {
  const { edits } = rewriter;
  const node = unwrapExport(statement);
  if (isTypeOnly(node) || node.type.startsWith("Export") || node.type === "TSExportAssignment") {
    edits.remove(statement.start, statement.end);
    return { kind: "other" };
  }
  if (statement !== node && statement.type === "ExportDefaultDeclaration" && !isNamed(node)) {
    const start = edits.text.indexOf("default", statement.start) + "default".length;
    edits.replace(statement.start, start, "return[(");
    rewriter.visit(node);
    edits.replace(endOfCode(edits.text, statement), statement.end, ")]");
    return { kind: "value" };
  }
  if (statement !== node) edits.remove(statement.start, node.start);
  const returning = (rewrite: () => void): void => {
    const opening = edits.insert(node.start, "");
    rewrite();
    // A promise would take an array for another promise, if a mock has given arrays a `then`.
    opening.text = rewriter.isAsync ? "return{__proto__:null,0:(" : "return[(";
    edits.replace(endOfCode(edits.text, node), statement.end, rewriter.isAsync ? ")}" : ")]");
  };
  switch (node.type) {
    case "ExpressionStatement":
      rewriter.ownCall = node.expression;
      returning(() => rewriter.visit(node.expression));
      return { kind: "value", callee: calleeName(node.expression) };
    case "VariableDeclaration":
      returning(() => rewriteVariables(node, rewriter));
      return { kind: "value", declares: declaredNames(node) };
    case "FunctionDeclaration":
      returning(() => rewriter.visit(node));
      return { kind: "function", declares: [node.id.name] };
    case "ClassDeclaration":
      edits.insert(node.start, `${rewriter.cell(node.id.name)}.let=`);
      rewriter.visit(node);
      return { kind: "other", binds: [node.id.name] };
    case "TSEnumDeclaration": {
      const cell = rewriter.cell(node.id.name);
      rewriteEnum(node, rewriter, `${cell}.let=`, `${cell}.peek`);
      return { kind: "other", binds: [node.id.name] };
    }
    case "ImportDeclaration":
    case "TSImportEqualsDeclaration": {
      const parts: AstNode[] = node.specifiers ?? [node];
      edits.replace(node.start, node.end, importCode(node, rewriter));
      return {
        kind: "other",
        isImport: true,
        binds: parts.map(({ local, id }) => (local ?? id).name),
      };
    }
    default:
      if (node.type === "BlockStatement" && node.body.length > 0 && givesValue(node.body.at(-1))) {
        rewriter.completion = node.body.at(-1);
      }
      rewriter.visit(node);
      return { kind: "other" };
  }
}

function isNamed(node: AstNode): boolean {
  return node.type.endsWith("Declaration") && Boolean(node.id);
}

/** `const a = 1, { b } = c` becomes assignments to the setters that declare `a` and `b`. */
function rewriteVariables(node: AstNode, rewriter: Rewriter): void {
  const { edits } = rewriter;
  const { kind, declarations } = node;
  edits.remove(node.start, declarations[0].start);
  if (kind === "var") { for (const name of declaredNames(node)) rewriter.vars.add(name); }
  for (const declarator of declarations) {
    const { id, init, end } = declarator;
    stripTypes(declarator, edits);
    const keepsValue = kind === "var" && !init;
    const use = keepsValue ? "read" : kind === "var" || kind === "let" ? "let" : "const";
    rewriter.visitTarget(id, use);
    if (!init) {
      if (!keepsValue) edits.insert(end, "=undefined");
      continue;
    }
    const disposes = kind.endsWith("using");
    if (disposes) edits.insert(init.start, `${RUNTIME}.use(${kind !== "using"},`);
    rewriter.visitNamed(id, init);
    if (disposes) edits.insert(init.end, ")");
  }
}

function importCode(node: AstNode, rewriter: Rewriter): string {
  if (node.type === "TSImportEqualsDeclaration") {
    const reference = node.moduleReference;
    const [first, ...rest] = qualifiedName(reference).split(".");
    const value = reference.type === "TSExternalModuleReference"
      ? `${RUNTIME}.require(${JSON.stringify(reference.expression.value)})`
      : [rewriter.cell(first), "v", ...rest].join(".");
    return `${rewriter.cell(node.id.name)}.const=${value}`;
  }
  const bindings = node.specifiers.filter((each: AstNode) => each.importKind !== "type")
    .map((each: AstNode) => [each.local.name, importedName(each)]);
  const attributes = importAttributes(node);
  rewriter.isAsync = true;
  const args = [node.source.value, attributes, bindings].map((each) => JSON.stringify(each));
  return `await ${RUNTIME}.bind(${args})`;
}

function qualifiedName(node: AstNode): string {
  if (node.type !== "TSQualifiedName") return dottedName(node) ?? "";
  return `${qualifiedName(node.left)}.${node.right.name}`;
}
