// TypeScript lets a module declare a name once, and irt lets a file do so often. So code is cut
// into segments, in each of which a name has one meaning.
import type { ts, TypeScript } from "../compiler/syntax/typescript.ts";

export const VALUE = 1, TYPE = 2;

/** A top-level name. */
export interface Declared {
  /** `VALUE`, `TYPE` or both. */
  meaning: number;
  /** What the segment's text calls it. */
  local: string;
  isMutable?: boolean;
  /** Whether `declare` stands before it, so that no variable of the session answers to it. */
  isAmbient?: boolean;
  /** Whether another declaration may add to it, as one overload does to the next. */
  isOpen?: boolean;
}

/** Statements in a row that can stand as one module. */
export interface Segment {
  start: number;
  /** As long as the code that it stands for, so that offsets hold. */
  text: string;
  declares: Map<string, Declared>;
  /** The value that a bare `x = …` gives each name, which declares it if nothing else has. */
  assigns: Map<string, string>;
  /** Whether it adds to the globals or to a module. */
  isAmbient: boolean;
  /** The file that its last statement inserts. */
  inserts?: string;
}

/** Parses code as irt does: with JSX where it is not valid without. */
export function parseCode(ts: TypeScript, text: string): ts.SourceFile {
  const parse = (name: string): ts.SourceFile =>
    ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
  const faults = (file: ts.SourceFile): number =>
    (file as unknown as { parseDiagnostics: unknown[] }).parseDiagnostics.length;
  const plain = parse("code.ts");
  if (faults(plain) === 0 || !/<[\w>]/.test(text)) return plain;
  const jsx = parse("code.tsx");
  return faults(jsx) < faults(plain) || /<\/|\/>/.test(text) ? jsx : plain;
}

function boundNames(ts: TypeScript, name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((each) => "name" in each ? boundNames(ts, each.name) : []);
}

/** Whether a variable can be given another name in place, as the `a` of `{ a }` cannot. */
function canRename(ts: TypeScript, pattern: ts.BindingName, name: ts.Identifier): boolean {
  if (ts.isIdentifier(pattern)) return pattern === name;
  return pattern.elements.some((each) =>
    "name" in each && (ts.isArrayBindingPattern(pattern) || each.propertyName) &&
    canRename(ts, each.name, name)
  );
}

/** The names that a statement declares. */
export function declaredBy(
  ts: TypeScript,
  node: ts.Statement,
): [ts.Identifier, Omit<Declared, "local">][] {
  if (ts.isVariableStatement(node)) {
    const { declarations, flags } = node.declarationList;
    const isMutable = !(flags & (ts.NodeFlags.Const | ts.NodeFlags.Using));
    return declarations.flatMap(({ name }) => boundNames(ts, name))
      .map((name) => [name, { meaning: VALUE, isMutable }]);
  }
  if (ts.isImportDeclaration(node)) {
    const { name, namedBindings: more } = node.importClause ?? {};
    const others = more && "elements" in more ? more.elements : more ? [more] : [];
    return [...name ? [name] : [], ...others.map((each) => each.name)]
      .map((name) => [name, { meaning: VALUE | TYPE }]);
  }
  const { name } = node as ts.DeclarationStatement;
  if (!name || !ts.isIdentifier(name) || node.flags & ts.NodeFlags.GlobalAugmentation) return [];
  if (ts.isFunctionDeclaration(node)) return [[name, { meaning: VALUE, isOpen: !node.body }]];
  if (ts.isTypeAliasDeclaration(node)) return [[name, { meaning: TYPE }]];
  if (ts.isInterfaceDeclaration(node)) return [[name, { meaning: TYPE, isOpen: true }]];
  return [[name, { meaning: VALUE | TYPE, isOpen: !ts.isClassDeclaration(node) }]];
}

/** Whether a statement reads a name as it runs, as `const xs = xs.map(f)` does. */
function readsAtOnce(ts: TypeScript, statement: ts.Node, name: ts.Identifier): boolean {
  const queue = [statement];
  for (const node of queue) {
    if (node !== name && ts.isIdentifier(node) && node.text === name.text) return true;
    if (ts.isFunctionLike(node)) continue;
    const key = ts.isPropertyAccessExpression(node) || ts.isPropertyAssignment(node) && node.name;
    const skipped = key && (node as ts.NamedDeclaration).name;
    ts.forEachChild(node, (child) => void (child !== skipped && queue.push(child)));
  }
  return false;
}

/** A name of the same length that cannot clash with the user's. */
function placeholderName(name: string): string {
  return String.fromCharCode(0xa000 + name.charCodeAt(0) % 0x400) + name.slice(1);
}

/** Whether a name is one that irt made up for the compiler. */
export function isGeneratedName(name: string): boolean {
  return /^[\ua000-\ua3ff]|\$irt$/.test(name);
}

/** Cuts parsed code before each statement that declares a name again. */
export function segmentsOf(ts: TypeScript, { text, statements }: ts.SourceFile): Segment[] {
  const segments: Segment[] = [];
  const begin = (start: number): void => {
    const last = segments.at(-1);
    if (last) last.text = last.text.slice(0, start - last.start);
    const rest = text.slice(start);
    segments.push({ start, text: rest, declares: new Map(), assigns: new Map(), isAmbient: false });
  };
  begin(0);
  let mustEnd = false;
  for (const node of statements) {
    const names = declaredBy(ts, node);
    const replaces = names.some(([{ text: name }, { meaning, isOpen }]) => {
      const earlier = segments.at(-1)!.declares.get(name);
      const adds = earlier?.isOpen && (isOpen || ts.isFunctionDeclaration(node)) ||
        ts.isModuleDeclaration(node) || ts.isInterfaceDeclaration(node);
      return earlier && earlier.meaning & meaning && !adds;
    });
    if (replaces || mustEnd) begin(node.pos);
    mustEnd = false;
    const segment = segments.at(-1)!;
    const isAmbient = ts.canHaveModifiers(node) &&
      node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword);
    for (const [name, declared] of names) {
      let local = name.text;
      const isPlain = ts.isVariableStatement(node) &&
        node.declarationList.declarations.some((each) => canRename(ts, each.name, name));
      if (isPlain && readsAtOnce(ts, node, name)) {
        local = placeholderName(local);
        const at = name.end - local.length - segment.start;
        segment.text = segment.text.slice(0, at) + local + segment.text.slice(at + local.length);
        mustEnd = true;
      }
      const meaning = declared.meaning | (segment.declares.get(name.text)?.meaning ?? 0);
      segment.declares.set(name.text, { ...declared, meaning, local, isAmbient });
    }
    segment.isAmbient ||= ts.isModuleDeclaration(node) && names.length === 0;
    if (!ts.isExpressionStatement(node)) continue;
    const { expression: code } = node;
    const isAssignment = ts.isBinaryExpression(code) &&
      code.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (isAssignment && ts.isIdentifier(code.left) && !segment.assigns.has(code.left.text)) {
      segment.assigns.set(code.left.text, text.slice(code.right.pos, code.end));
    } else if (ts.isCallExpression(code) && ts.isIdentifier(code.expression)) {
      const [path] = code.arguments;
      mustEnd = /^(insert|eval)_file$/.test(code.expression.text) && path &&
        ts.isStringLiteralLike(path);
      if (mustEnd) segment.inserts = (path as ts.StringLiteral).text;
    }
  }
  return segments;
}
