import { Lines } from "../../shared/base/lines.ts";
import { type AstNode, skipTrivia, unwrapTypes } from "../compiler/syntax/ast.ts";
import { keyName } from "../compiler/literal_value.ts";
import { parseModule, parseStatementAt } from "../compiler/syntax/parser.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";

/** One member of the settings object. A spread or a computed key has no name. */
export interface Member {
  name?: string;
  node: AstNode;
  value: AstNode;
}

/** The outline of a config file. */
export interface ConfigOutline {
  hasDefault: boolean;
  /** The settings object, where the source spells it out. */
  object?: AstNode;
  members: Member[];
  /** Whether the object is exported as it is written, with no name that code could change it by. */
  isDirect: boolean;
  /** Whether anything else in the file runs or is exported. */
  hasOtherCode: boolean;
}

function isInert(statement: AstNode): boolean {
  return statement.importKind === "type" || statement.exportKind === "type" ||
    /^(EmptyStatement|TSInterfaceDeclaration|TSTypeAliasDeclaration)$/.test(statement.type);
}

function exportedAsDefault(statement: AstNode): AstNode | undefined {
  if (statement.type === "ExportDefaultDeclaration") return statement.declaration;
  if (statement.type !== "ExportNamedDeclaration") return undefined;
  const specifier = (statement.specifiers as { local: AstNode; exported: AstNode }[])
    .find(({ exported }) => (exported.name ?? exported.value) === "default");
  return specifier && (statement.source ? statement : specifier.local);
}

function constantNamed(name: unknown, body: AstNode[]): AstNode | undefined {
  return body.map((statement) => (statement.declaration ?? statement))
    .filter(({ type, kind }) => type === "VariableDeclaration" && kind === "const")
    .flatMap(({ declarations }) => declarations as { id: AstNode; init?: AstNode }[])
    .find(({ id }) => id.name === name)?.init;
}

/** Most config files are one statement of plain JavaScript, which needs no TypeScript parser. */
function statementsOf(source: string, path: string): AstNode[] {
  try {
    const start = skipTrivia(source, 0);
    const first = source.startsWith("export default", start) && parseStatementAt(source, start);
    if (first && skipTrivia(source, first.end) === source.length) return [first];
    return parseModule(source).body;
  } catch (error) {
    const { pos = 0, message } = error as SyntaxError & { pos?: number };
    const { line, column } = new Lines(source).position(pos);
    const place = `${shownPath(path)}:${line}:${column}`;
    throw new UserError(`${place}: SyntaxError: ${escapeControls(message)}`);
  }
}

/** Parses a config file and finds its settings. A syntax error is thrown with its place. */
export function outlineConfig(source: string, path: string): ConfigOutline {
  const body = statementsOf(source, path).filter((node) => !isInert(node));
  const exported = body.map(exportedAsDefault).find(Boolean);
  const direct = exported && unwrapTypes(exported);
  const found = direct?.type === "Identifier" ? constantNamed(direct.name, body) : direct;
  const value = found && unwrapTypes(found);
  const object = value?.type === "ObjectExpression" ? value : undefined;
  const nodes: AstNode[] = object?.properties ?? [];
  return {
    hasDefault: exported !== undefined,
    object,
    members: nodes.map((node) => ({ name: keyName(node), node, value: node.value ?? node })),
    isDirect: object !== undefined && object === direct,
    hasOtherCode: body.some(({ type }) => type !== "ExportDefaultDeclaration"),
  };
}
