import type { ts, TypeScript } from "../syntax/typescript.ts";
import { type Declaration, type Reference, WHOLE_MODULE } from "./declaration.ts";
import { NodeReader } from "./node_reader.ts";
import { ValueOutliner } from "./outline_values.ts";

type Scope = Declaration & Required<Pick<Declaration, "members" | "exports" | "stars">>;

const ABOUT_THE_FILE = /^@(module|packageDocumentation|fileoverview|file)\b/m;

/** Outlines a source or declaration file. Syntax errors are skipped over. */
export function outline(typescript: TypeScript, text: string, fileName: string): Declaration {
  return new Outliner(new NodeReader(typescript, text, fileName)).file();
}

class Outliner {
  readonly #read: NodeReader;
  readonly #values: ValueOutliner;

  constructor(reader: NodeReader) {
    this.#read = reader;
    this.#values = new ValueOutliner(reader);
  }

  file(): Declaration {
    const { file } = this.#read;
    const doc = this.#read.docs(file).find((text) => ABOUT_THE_FILE.test(text));
    const scope = this.#scope({ ...this.#read.declare(file, "module", ""), doc }, file.statements);
    for (const member of scope.members) if (member.doc === doc) member.doc = undefined;
    scope.references = file.referencedFiles.map(({ fileName }) => fileName);
    if (!file.isDeclarationFile) scope.nested = this.#nested(file);
    return scope;
  }

  #scope(head: Declaration, statements: readonly ts.Statement[]): Scope {
    const scope: Scope = { ...head, members: [], exports: [], stars: [] };
    const members = this.#values.withoutImplementations(statements, (statement) => {
      const declared = this.#declarations(statement, scope);
      this.#addExports(statement, declared, scope);
      return declared;
    });
    scope.members = mergeNamespaces(members);
    return scope;
  }

  #declarations(node: ts.Node, scope: Scope): Declaration[] {
    const read = this.#read;
    const { ts } = read;
    const name = read.name((node as ts.NamedDeclaration).name) || "default";
    if (ts.isFunctionDeclaration(node)) return [this.#values.function(node, name)];
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
      return [this.#values.class(node, name)];
    }
    if (ts.isVariableStatement(node)) return this.#variables(node);
    if (ts.isModuleDeclaration(node)) return this.#namespace(node);
    if (ts.isImportDeclaration(node)) return this.#imports(node);
    if (ts.isImportEqualsDeclaration(node)) {
      return [this.#alias(node, name, read.reference(node.moduleReference))];
    }
    if (ts.isTypeAliasDeclaration(node)) {
      const signature = `type ${name}${read.typeParameters(node)} = ${read.snippet(node.type)}`;
      const declaration = read.declare(node, "type", name, signature);
      this.#values.addType(declaration, node.type);
      return [declaration];
    }
    if (ts.isEnumDeclaration(node)) {
      const members = node.members.map((member) =>
        read.declare(member, "property", read.name(member.name), read.print(member))
      );
      return [{ ...read.declare(node, "enum", name, `enum ${name}`), members }];
    }
    return ts.isExpressionStatement(node) ? this.#expression(node, scope) : [];
  }

  #variables(statement: ts.VariableStatement): Declaration[] {
    const read = this.#read;
    const { declarations, flags } = statement.declarationList;
    const { Const, Let } = read.ts.NodeFlags;
    const keyword = flags & Const ? "const" : flags & Let ? "let" : "var";
    return declarations.flatMap((variable, index) => {
      const { name: pattern, type, initializer: value } = variable;
      if (read.ts.isObjectBindingPattern(pattern)) {
        const owner = value && read.reference(value);
        return pattern.elements.map((element) => {
          const key = read.name(element.propertyName ?? element.name);
          const target = owner && { ...owner, path: [...owner.path, key] };
          return this.#alias(element, read.name(element.name), target);
        });
      }
      const name = read.name(pattern);
      const node = index === 0 ? statement : variable;
      const label = `${keyword} ${name}`;
      return [this.#values.binding({ node, name, label, kind: "variable", type, value })];
    });
  }

  #namespace(node: ts.ModuleDeclaration): Declaration[] {
    const { ts } = this.#read;
    const name = this.#read.name(node.name);
    const head = ts.isStringLiteral(node.name)
      ? this.#read.declare(node, "module", JSON.stringify(name))
      : this.#read.declare(node, "namespace", name, `namespace ${name}`);
    const { body } = node;
    const statements = body && ts.isModuleBlock(body)
      ? body.statements
      : body && ts.isModuleDeclaration(body)
      ? [body]
      : [];
    const scope = this.#scope(head, statements);
    return node.flags & ts.NodeFlags.GlobalAugmentation ? scope.members : [scope];
  }

  #imports(node: ts.ImportDeclaration): Declaration[] {
    const read = this.#read;
    const from = read.name(node.moduleSpecifier);
    const alias = (local: ts.Identifier, path: string[]): Declaration =>
      this.#alias(local, local.text, { from, path });
    const { name, namedBindings } = node.importClause ?? {};
    const aliases = name ? [alias(name, ["default"])] : [];
    if (!namedBindings) return aliases;
    if (read.ts.isNamespaceImport(namedBindings)) {
      return [...aliases, alias(namedBindings.name, [])];
    }
    return aliases.concat(
      namedBindings.elements.map((each) =>
        alias(each.name, [read.name(each.propertyName ?? each.name)])
      ),
    );
  }

  /** Declarations by assignment: `f = …`, `exports.f = …` and `Owner.prototype.f = …`. */
  #expression(node: ts.ExpressionStatement, scope: Scope): Declaration[] {
    const read = this.#read;
    const { ts } = read;
    const targets: string[][] = [];
    let value = node.expression;
    while (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      targets.push(read.reference(value.left)?.path ?? []);
      value = value.right;
    }
    // Compilers open a CommonJS module with `exports.a = exports.b = void 0`.
    if (ts.isVoidExpression(value)) return [];
    const bind = (name: string): Declaration =>
      this.#values.binding({ node, name, label: name, kind: "variable", value });
    return targets.flatMap((target) => {
      const path = target[0] === "module" && target[1] === "exports" ? target.slice(1) : target;
      const name = path.at(-1);
      if (name === undefined) return [];
      if (path[0] === "exports" && path.length <= 2) {
        scope.exports.push(
          path.length === 1 ? { ...bind("default"), name: WHOLE_MODULE } : bind(name),
        );
        return [];
      }
      if (path.length === 1) return [bind(name)];
      const isStatic = path.length === 2;
      if (!isStatic && (path.length > 3 || path[1] !== "prototype")) return [];
      const members = [{ ...bind(name), isStatic }];
      return [{ ...read.declare(node, "class", path[0]), doc: undefined, members }];
    });
  }

  #addExports(node: ts.Statement, declared: Declaration[], scope: Scope): void {
    const read = this.#read;
    const { ts } = read;
    if (ts.isExportAssignment(node)) {
      const [name, value] = ["default", node.expression];
      const exported = this.#values.binding({ node, name, label: name, kind: "variable", value });
      scope.exports.push(node.isExportEquals ? { ...exported, name: WHOLE_MODULE } : exported);
    } else if (ts.isExportDeclaration(node)) {
      const from = node.moduleSpecifier && read.name(node.moduleSpecifier);
      const clause = node.exportClause;
      if (!clause) scope.stars.push(from ?? "");
      else if (ts.isNamespaceExport(clause)) {
        scope.exports.push(this.#alias(node, clause.name.text, { from, path: [] }));
      } else {
        for (const each of clause.elements) {
          const path = [read.name(each.propertyName ?? each.name)];
          scope.exports.push(this.#alias(each, each.name.text, { from, path }));
        }
      }
    } else if (read.has(node, "ExportKeyword") || this.#isExportedImplicitly(node)) {
      for (const { name, line } of declared) {
        const exported = read.has(node, "DefaultKeyword") ? "default" : name;
        const links = [{ path: [name] }];
        scope.exports.push({
          kind: "alias",
          name: exported,
          signature: "",
          line,
          endLine: 0,
          links,
        });
      }
    }
  }

  /** In a declaration file, and in `namespace A.B`, a declaration needs no `export`. */
  #isExportedImplicitly(node: ts.Statement): boolean {
    const { ts, file } = this.#read;
    if (ts.isModuleDeclaration(node.parent)) return true;
    if (!file.isDeclarationFile || ts.isImportDeclaration(node)) return false;
    return !ts.isImportEqualsDeclaration(node) && !ts.isSourceFile(node.parent);
  }

  #alias(node: ts.Node, name: string, target: Reference | undefined): Declaration {
    return { ...this.#read.declare(node, "alias", name), links: target ? [target] : [] };
  }

  #nested(file: ts.SourceFile): Declaration[] {
    const read = this.#read;
    const { ts } = read;
    const found: Declaration[] = [];
    // A list, not recursion: generated code holds very deep expressions.
    const queue: ts.Node[] = [file];
    for (const node of queue) {
      ts.forEachChild(node, (child) => void queue.push(child));
      const isFunction = ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node) ||
        ts.isArrowFunction(node);
      if (!(isFunction || ts.isClassLike(node)) || this.#values.seen.has(node)) continue;
      const name = read.name(ts.getNameOfDeclaration(node));
      const { parent } = node;
      const at = ts.isVariableDeclaration(parent) ? parent.parent : node;
      found.push(
        isFunction ? this.#values.function(node, name, at) : this.#values.class(node, name, at),
      );
    }
    return found;
  }
}

/** Joins the blocks of each namespace, so that names in one block are visible in the others. */
function mergeNamespaces(declarations: Declaration[]): Declaration[] {
  const firsts = new Map<string, Declaration>();
  return declarations.filter((block) => {
    if (block.kind !== "namespace" && block.kind !== "module") return true;
    const first = firsts.get(block.name);
    if (!first) return firsts.set(block.name, block);
    first.doc ??= block.doc;
    first.members = mergeNamespaces([...first.members ?? [], ...block.members ?? []]);
    first.exports = [...first.exports ?? [], ...block.exports ?? []];
    first.stars = [...first.stars ?? [], ...block.stars ?? []];
    return false;
  });
}
