/** An ESTree node, or one of the TypeScript nodes that the parser adds. */
export interface AstNode {
  type: string;
  start: number;
  end: number;
  // The TypeScript plugin publishes no types for its nodes, so their fields cannot be typed.
  // deno-lint-ignore no-explicit-any
  [field: string]: any;
}

/** Calls `visit` with each direct child of a node and the name of the field that holds it. */
export function forEachChild(node: AstNode, visit: (child: AstNode, field: string) => void): void {
  for (const field in node) {
    const value = node[field];
    if (typeof value !== "object" || value === null) continue;
    if (Array.isArray(value)) {
      for (const item of value) if (typeof item?.type === "string") visit(item, field);
    } else if (typeof value.type === "string") visit(value, field);
  }
}

/** Every node at or below `root` that passes the test, parents first. */
export function findNodes(root: AstNode, test: (node: AstNode) => boolean): AstNode[] {
  const found: AstNode[] = [];
  const visit = (node: AstNode): void => {
    if (test(node)) found.push(node);
    forEachChild(node, visit);
  };
  visit(root);
  return found;
}

/** Whether any node at or below `root` passes the test. */
export function hasNode(root: AstNode, test: (node: AstNode) => boolean): boolean {
  return findNodes(root, test).length > 0;
}

/** Whether some code, whose text is given, has a class that defines a field. */
export function hasClassFields(root: AstNode, text: string): boolean {
  return text.includes("class") && hasNode(root, ({ type }) => type === "PropertyDefinition");
}

/** Whether a node is this identifier. */
export function isName(node: AstNode | undefined, name: string): boolean {
  return node?.type === "Identifier" && node.name === name;
}

const TYPE_WRAPPERS = new Set([
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TSInstantiationExpression",
]);

/** The expression inside any `as`, `satisfies`, `!` and `<T>`. */
export function unwrapTypes(node: AstNode): AstNode {
  while (TYPE_WRAPPERS.has(node.type)) node = node.expression;
  return node;
}

/** The declaration or expression inside `export`, which irt ignores. */
export function unwrapExport(node: AstNode): AstNode {
  const isExport = node.type === "ExportNamedDeclaration" ||
    node.type === "ExportDefaultDeclaration";
  return (isExport && node.declaration) || node;
}

/** The identifiers that a binding or assignment pattern writes to. */
export function patternNames(pattern: AstNode | null): string[] {
  if (!pattern) return [];
  const node = unwrapTypes(pattern);
  switch (node.type) {
    case "Identifier":
      return [node.name];
    case "ObjectPattern":
      return node.properties.flatMap(patternNames);
    case "ArrayPattern":
      return node.elements.flatMap(patternNames);
    case "Property":
      return patternNames(node.value);
    case "RestElement":
      return patternNames(node.argument);
    case "AssignmentPattern":
      return patternNames(node.left);
    case "TSParameterProperty":
      return patternNames(node.parameter);
    default:
      return [];
  }
}

/** The names that a statement declares. */
export function declaredNames(statement: AstNode): string[] {
  const node = unwrapExport(statement);
  const parts: AstNode[] = node.declarations ?? [node];
  return parts.flatMap((part) => patternNames(part.id));
}

/** The export that a specifier of an import binds. Null stands for the namespace. */
export function importedName({ type, imported }: AstNode): string | null {
  return type === "ImportDefaultSpecifier" ? "default" : imported?.name ?? imported?.value ?? null;
}

/** What follows `with` in an import. */
export function importAttributes(node: AstNode): Record<string, string> {
  const pairs: AstNode[] = node.attributes ?? [];
  return Object.fromEntries(pairs.map(({ key, value }) => [key.name ?? key.value, value.value]));
}

/** What a call calls, when that is a name or a dotted name such as `console.log`. */
export function calleeName(node: AstNode): string | undefined {
  const call = node.type === "AwaitExpression" ? node.argument : node;
  if (call.type === "CallExpression") return dottedName(call.callee);
  return call.type === "TaggedTemplateExpression" ? dottedName(call.tag) : undefined;
}

/** `a.b.c` for a chain of plain member accesses. */
export function dottedName(wrapped: AstNode): string | undefined {
  const node = unwrapTypes(wrapped);
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression" || node.computed) return undefined;
  const object = dottedName(node.object);
  return object && `${object}.${node.property.name}`;
}

// One piece at a time, since a repeated group would use up the stack on millions of comments.
const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** The first offset from `offset` on that is neither white space nor in a comment. */
export function skipTrivia(text: string, offset: number): number {
  for (TRIVIA.lastIndex = offset; TRIVIA.test(text);) offset = TRIVIA.lastIndex;
  return offset;
}

/** The token after an expression that ends at `offset`, past any parentheses that close it. */
export function skipClosers(text: string, offset: number): number {
  offset = skipTrivia(text, offset);
  while (text[offset] === ")") offset = skipTrivia(text, offset + 1);
  return offset;
}

/** Where a statement ends, before its semicolon if it has one. */
export function endOfCode(text: string, statement: AstNode): number {
  return statement.end - (text[statement.end - 1] === ";" ? 1 : 0);
}

/** Whether a node is a function. */
export function isFunction(node: AstNode): boolean {
  return /^(Arrow)?Function(Declaration|Expression)$/.test(node.type);
}

/** The fields that hold nothing but types. */
export const TYPE_FIELDS: ReadonlySet<string> = new Set([
  "typeAnnotation",
  "typeParameters",
  "typeArguments",
  "superTypeParameters",
  "superTypeArguments",
  "returnType",
  "implements",
]);

/** Matches the type of every loop. */
export const LOOP = /^(For|While|DoWhile)/;
