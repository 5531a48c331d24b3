import type { ts } from "../syntax/typescript.ts";
import type { Declaration } from "./declaration.ts";
import type { NodeReader } from "./node_reader.ts";

/** Types whose members are those of their first argument. */
const TRANSPARENT_TYPES = new Set(["Readonly", "Partial", "Required", "NonNullable"]);

/** A name with a type, a value or both: a variable, a property or an assignment. */
export interface Binding {
  node: ts.Node;
  name: string;
  /** What the signature starts with, such as `const total`. */
  label: string;
  kind: "variable" | "property";
  type?: ts.TypeNode;
  value?: ts.Expression;
}

/** Outlines functions, classes, variables and their members. */
export class ValueOutliner {
  /** The functions and classes outlined so far. */
  readonly seen: Set<ts.Node> = new Set();
  readonly #read: NodeReader;

  constructor(reader: NodeReader) {
    this.#read = reader;
  }

  function(node: ts.SignatureDeclaration, name: string, at: ts.Node = node): Declaration {
    const read = this.#read;
    this.seen.add(node);
    const keyword = `${read.has(node, "AsyncKeyword") ? "async " : ""}function` +
      ("asteriskToken" in node && node.asteriskToken ? "*" : "");
    const shown = name === "default" ? read.name(node.name) : name;
    return read.declare(at, "function", name, `${keyword} ${shown}${read.callSignature(node)}`);
  }

  class(
    node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration,
    name: string,
    at: ts.Node = node,
  ): Declaration {
    const read = this.#read;
    this.seen.add(node);
    const kind = read.ts.isInterfaceDeclaration(node) ? "interface" : "class";
    const clauses = node.heritageClauses ?? [];
    const heritage = clauses.map((clause) => ` ${read.print(clause).trim()}`).join("");
    const signature = `${kind} ${name}${read.typeParameters(node)}${heritage}`;
    return {
      ...read.declare(at, kind, name, signature),
      members: this.#members(node.members),
      links: clauses.filter(({ token }) => token === read.ts.SyntaxKind.ExtendsKeyword)
        .flatMap(({ types }) => types.flatMap((base) => read.reference(base.expression) ?? [])),
    };
  }

  binding({ node, name, label, kind, type, value: wrapped }: Binding): Declaration {
    const read = this.#read;
    const { ts } = read;
    const value = wrapped && read.unwrap(wrapped);
    if (value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value))) {
      const declaration = this.function(value, name, node);
      return type ? { ...declaration, signature: `${label}: ${read.snippet(type)}` } : declaration;
    }
    if (value && ts.isClassExpression(value)) return this.class(value, name, node);
    const declaration = read.declare(node, kind, name, label);
    if (type) {
      const isBlock = ts.isTypeLiteralNode(type) && type.members.length > 0;
      declaration.signature += `: ${isBlock ? "{ … }" : read.snippet(type)}`;
      this.addType(declaration, type);
    }
    if (value && ts.isObjectLiteralExpression(value)) {
      if (!type) declaration.signature += " = { … }";
      declaration.members = [
        ...this.#members(value.properties),
        ...declaration.members ?? [],
      ];
    } else if (value && !type) {
      const target = read.reference(ts.isNewExpression(value) ? value.expression : value);
      if (target) declaration.links = [{ ...target, instance: ts.isNewExpression(value) }];
      if (target && !ts.isNewExpression(value)) declaration.kind = "alias";
      const isShort = value.getWidth() <= 80;
      declaration.signature += ` = ${isShort ? read.print(value) : "…"}`;
    }
    return declaration;
  }

  /** Gives `owner` the members and the links of a type. */
  addType(owner: Declaration, type: ts.TypeNode): void {
    const read = this.#read;
    const { ts } = read;
    const link = (name: ts.Node, instance: boolean): void => {
      const target = read.reference(name);
      if (target) (owner.links ??= []).push({ ...target, instance });
    };
    if (ts.isTypeLiteralNode(type)) {
      (owner.members ??= []).push(...this.#members(type.members));
    } else if (ts.isIntersectionTypeNode(type)) {
      for (const part of type.types) this.addType(owner, part);
    } else if (ts.isParenthesizedTypeNode(type)) this.addType(owner, type.type);
    else if (ts.isConditionalTypeNode(type)) this.addType(owner, type.falseType);
    else if (ts.isTypeQueryNode(type)) link(type.exprName, false);
    else if (ts.isImportTypeNode(type)) link(type, !type.isTypeOf);
    else if (ts.isTypeReferenceNode(type)) {
      const inner = TRANSPARENT_TYPES.has(read.name(type.typeName)) && type.typeArguments?.[0];
      if (inner) this.addType(owner, inner);
      else link(type.typeName, true);
    } else if (ts.isFunctionTypeNode(type) && owner.kind === "type") {
      (owner.members ??= []).push(read.declare(type, "call", "", read.callSignature(type)));
    }
  }

  /** Outlines `nodes`, leaving out each body that follows its overloads. */
  withoutImplementations<T extends ts.Node>(
    nodes: readonly T[],
    outline: (node: T) => Declaration[],
  ): Declaration[] {
    const { ts } = this.#read;
    const all: Declaration[] = [];
    let overloads: Declaration[] = [];
    for (const node of nodes) {
      const found = outline(node);
      const isCallable = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) ||
        ts.isConstructorDeclaration(node);
      if (overloads[0]?.name !== found[0]?.name || !isCallable) overloads = [];
      if (isCallable && node.body && overloads.length > 0) {
        overloads[0].doc ??= found[0].doc;
        overloads.at(-1)!.endLine = found[0].endLine;
        all.push(...found.slice(1));
        overloads = [];
        continue;
      }
      if (overloads.length > 0) overloads.at(-1)!.isOverload = true;
      if (isCallable && !node.body) overloads.push(...found.slice(0, 1));
      all.push(...found);
    }
    return all;
  }

  #members(nodes: readonly ts.NamedDeclaration[]): Declaration[] {
    const read = this.#read;
    return this.withoutImplementations(nodes, (node) => {
      const isPrivate = read.has(node, "PrivateKeyword") ||
        (node.name && read.ts.isPrivateIdentifier(node.name));
      const members = isPrivate ? [] : this.#member(node);
      if (read.has(node, "StaticKeyword")) members.forEach((member) => member.isStatic = true);
      return members;
    });
  }

  #member(node: ts.NamedDeclaration): Declaration[] {
    const read = this.#read;
    const { ts } = read;
    const name = read.name(node.name);
    const label = (["Static", "Async", "Readonly"] as const)
      .map((word) => read.has(node, `${word}Keyword`) ? `${word.toLowerCase()} ` : "").join("") +
      (ts.isGetAccessor(node) ? "get " : ts.isSetAccessor(node) ? "set " : "") +
      name + ("questionToken" in node && node.questionToken ? "?" : "");
    const property = (type?: ts.TypeNode, value?: ts.Expression): Declaration[] => [
      this.binding({ node, name, label, kind: "property", type, value }),
    ];
    if (ts.isPropertySignature(node)) return property(node.type);
    if (ts.isPropertyDeclaration(node) || ts.isParameter(node)) {
      return property(node.type, node.initializer);
    }
    if (ts.isPropertyAssignment(node)) return property(undefined, node.initializer);
    if (ts.isShorthandPropertyAssignment(node)) return property(undefined, node.name);
    if (!ts.isFunctionLike(node) || ts.isIndexSignatureDeclaration(node)) return [];
    const signature = read.callSignature(node);
    if (ts.isCallSignatureDeclaration(node)) return [read.declare(node, "call", "", signature)];
    if (ts.isConstructSignatureDeclaration(node)) {
      return [read.declare(node, "constructor", "", signature)];
    }
    if (ts.isConstructorDeclaration(node)) {
      const fields = node.parameters.filter((each) =>
        ts.isParameterPropertyDeclaration(each, node)
      );
      return [read.declare(node, "constructor", "", signature), ...this.#members(fields)];
    }
    return [
      read.declare(node, ts.isAccessor(node) ? "property" : "method", name, label + signature),
    ];
  }
}
