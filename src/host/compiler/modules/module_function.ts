import {
  CELL_SUFFIX,
  hidden,
  MODULE_OPENING,
  RUNTIME,
} from "../../../shared/code/generated_names.ts";
import {
  type CompiledModule,
  type ModuleRequest,
  type ModuleSource,
  NODE_NAMES,
} from "../../../shared/protocol/modules.ts";
import {
  type AstNode,
  declaredNames,
  endOfCode,
  importAttributes,
  importedName,
  skipTrivia,
} from "../syntax/ast.ts";
import { Edits, type OffsetMap, Output } from "../syntax/edits.ts";
import { endsOfSkippableAwaits } from "./coverage_marks.ts";
import { markTestedValues } from "../tested_statements.ts";
import { isWrite, ModuleNames, type Reference } from "./module_names.ts";
import { followRequires } from "./required_names.ts";
import type { JavaScript } from "./to_javascript.ts";

/** A module as a function, with its requests placed by their offsets in the JavaScript. */
export interface ModuleFunction extends Omit<CompiledModule, "requests"> {
  requests: (Omit<ModuleRequest, "line" | "column"> & { offset: number })[];
  /** The wrapper stands for the offset past the end of the text. */
  offsets: OffsetMap;
}

/** How to wrap a module. */
export interface WrapOptions extends Pick<ModuleSource, "declaredAs"> {
  /** Whether code that the module does not hold, such as a debugger's, may use any of its names. */
  isOpen: boolean;
}

const DEFAULT = `default${CELL_SUFFIX}`;
const EVALUATE = `(code${CELL_SUFFIX}) => eval(code${CELL_SUFFIX})`;
// Deno would apply such a map to positions that have moved.
const MAP_COMMENT = /^\/\/[#@] source(Mapping)?URL=[^\s"'`]*\s*$(?![^])/m;

const nameOf = (node: AstNode): string => node.name ?? node.value;
const namesOf = (uses: Reference[]): Set<string> => new Set(uses.map(({ node }) => node.name));
const quoted = JSON.stringify;

/**
 * Turns a module into a function that the evaluator can run, and run again. An imported name is
 * read through a cell, as a `.irt` file's names are. No line moves.
 */
class Wrapper {
  readonly #edits: Edits;
  readonly #program: AstNode;
  readonly #names: ModuleNames;
  readonly #requests: ModuleFunction["requests"] = [];
  readonly #imports = new Map<string, [request: number, imported: string | null]>();
  readonly #exports: [name: string, local: string][] = [];
  readonly #reexports: CompiledModule["reexports"] = [];
  readonly #stars: number[] = [];
  /** The imports that are copied to a variable before each call. */
  readonly #called = new Set<string>();
  #hasAnonymousDefault = false;

  constructor({ text, program }: JavaScript) {
    this.#edits = new Edits(text);
    this.#program = program;
    this.#names = new ModuleNames(program, text);
  }

  wrap(isTypeScript: boolean, options: WrapOptions): ModuleFunction {
    const [edits, names] = [this.#edits, this.#names];
    const { text } = edits;
    if (text.startsWith("#!")) edits.replace(0, 2, "//");
    const comment = MAP_COMMENT.exec(text);
    if (comment) edits.remove(comment.index, text.length);
    // V8 starts a new counter after a block.
    for (const end of endsOfSkippableAwaits(this.#program, text)) edits.insert(end, hidden(";{}"));
    for (const { start } of names.afterOpenStatement) edits.guard(start);
    const statements: AstNode[] = this.#program.body;
    const declarations = statements.filter(({ type }) => /^(Im|Ex)port/.test(type));
    for (const node of declarations) this.#takeDeclaration(node);
    // V8's error messages would show the names of the cells.
    for (const { param, body } of this.#imports.size > 0 ? names.catches : []) {
      edits.insert(body.start + 1, hidden(`${RUNTIME}.tidy(${param.name});`));
    }
    const references = names.outerReferences;
    if (/\b_(yaml_)?eql\b/.test(text) && !names.topNames.has("_eql")) {
      markTestedValues(this.#program, edits);
    }
    for (const node of names.importSyntax) this.#rewriteImportSyntax(node);
    for (const call of names.sessionCalls) this.#rewriteSessionCall(call);

    const isOpen = options.isOpen || references.some(({ node }) => node.name === "eval") ||
      names.sessionCalls.length > 0;
    for (const reference of references) this.#readThroughCell(reference, isOpen);
    const isScript = !isTypeScript && options.declaredAs !== "module" && !names.isAsync &&
      declarations.length === 0 && !names.importSyntax.some(({ meta }) => meta);
    const nodeNames = isScript ? [...NODE_NAMES] : this.#nodeNames(references, options);
    const ownExports = this.#exports.filter(([name, local]) => !this.#takeAsReexport(name, local));
    const exportsNothing = ownExports.length + this.#reexports.length + this.#stars.length === 0;
    const writes = references.filter(isWrite);
    const mutable = namesOf(writes.filter(({ scope }) => scope.owner));
    const copied = references.filter(({ use, scope }) => use === "read" && !scope.owner);
    const usedLater = namesOf(references.filter(({ scope }) => scope.owner));
    const footer = followRequires(this.#program, edits, namesOf(writes));

    const output = new Output();
    const opensImports = isOpen && this.#imports.size > 0 ? `with(${RUNTIME}.importedNames)` : "";
    const kind = isScript ? "function" : names.isAsync ? "async function*" : "function*";
    const header = isScript ? "" : this.#header(ownExports, options.isOpen);
    const opening = `${MODULE_OPENING}${opensImports}return ${kind}(${nodeNames}){${header}`;
    output.add(opening, text.length + 1);
    edits.emit(0, text.length, output);
    output.add(`\n${footer}}})`, text.length + 1);
    return {
      code: output.code,
      offsets: output.map,
      nodeNames,
      isCommonJs: exportsNothing &&
        nodeNames.some((name) => name === "module" || name === "exports"),
      isAsync: names.isAsync,
      requests: this.#requests,
      reexports: this.#reexports,
      stars: this.#stars,
      mutableExports: ownExports.filter(([, local]) => isOpen || mutable.has(local))
        .map(([name]) => name),
      selfUsedExports: ownExports.filter(([, local]) => usedLater.has(local)).map(([name]) => name),
      copiedNames: [...namesOf(copied)],
      isPlainEsModule: !isTypeScript && options.declaredAs === "module",
    };
  }

  #header(exports: [name: string, local: string][], isDebugged: boolean): string {
    const cells = [...this.#imports].map(([local, origin]) =>
      `var ${local}${CELL_SUFFIX}=${RUNTIME}.imported(...${quoted([local, ...origin])});`
    );
    if (this.#called.size > 0) cells.push(`var ${[...this.#called]};`);
    const getters = exports.map(([name, local]) => `[${quoted(name)},${RUNTIME}=>${local}]`);
    const naming = this.#hasAnonymousDefault ? `,${DEFAULT}` : "";
    // A variable that no function could use may live in a register, where an assignment misses it.
    const keeper = isDebugged ? `${RUNTIME}=>eval();` : "";
    return `"use strict";${keeper}${cells.join("")}${RUNTIME}.export([${getters}]${naming});yield;`;
  }

  /** The CommonJS variables that it uses. In an ES module, `typeof require` stays undefined. */
  #nodeNames(references: Reference[], { declaredAs }: WrapOptions): CompiledModule["nodeNames"] {
    return NODE_NAMES.filter((name) => {
      const uses = references.filter(({ node }) => node.name === name);
      return uses.length > 0 && !this.#names.topNames.has(name) &&
        !(declaredAs === "module" && uses.some(({ use }) => use === "typeof"));
    });
  }

  /** An imported name that is exported may be a type, so it is treated as a re-export. */
  #takeAsReexport(name: string, local: string): boolean {
    const origin = this.#imports.get(local);
    if (origin) this.#reexports.push([name, ...origin]);
    return origin !== undefined;
  }

  #takeDeclaration(node: AstNode): void {
    const { declaration, specifiers = [], source, exported } = node;
    if (node.type === "ExportDefaultDeclaration") return this.#takeDefault(node);
    if (declaration) {
      for (const name of declaredNames(declaration)) this.#exports.push([name, name]);
      return this.#edits.remove(node.start, declaration.start);
    }
    const lineBreaks = this.#edits.text.slice(node.start, node.end).replace(/[^\r\n]/g, "");
    this.#edits.replace(node.start, node.end, `;${lineBreaks}`);
    const request = source && this.#request(node);
    if (node.type === "ExportAllDeclaration") {
      if (exported) this.#reexports.push([nameOf(exported), request, null]);
      else this.#stars.push(request);
    }
    for (const specifier of specifiers) {
      const { local, exported } = specifier, name = nameOf(local);
      if (!exported) this.#imports.set(name, [request, importedName(specifier)]);
      else if (source) this.#reexports.push([nameOf(exported), request, name]);
      else if (this.#names.topNames.has(name)) this.#exports.push([nameOf(exported), name]);
    }
  }

  #request(node: AstNode): number {
    const { value: specifier, start: offset } = node.source;
    const attributes = node.attributes?.length ? importAttributes(node) : undefined;
    return this.#requests.push({ specifier, attributes, offset }) - 1;
  }

  #takeDefault(node: AstNode): void {
    const { declaration } = node;
    const { text } = this.#edits;
    const afterKeywords = skipTrivia(text, node.start + "export".length) + "default".length;
    const isNamed = declaration.type.endsWith("Declaration") && declaration.id;
    this.#exports.push(["default", isNamed ? declaration.id.name : DEFAULT]);
    if (isNamed) return this.#edits.remove(node.start, afterKeywords);
    if (declaration.type === "FunctionDeclaration") {
      // It stays a declaration, since a module in a cycle may call it before this one runs.
      let opening = skipTrivia(text, declaration.start + (declaration.async ? "async".length : 0));
      opening = skipTrivia(text, opening + "function".length) + Number(declaration.generator);
      this.#edits.remove(node.start, afterKeywords);
      this.#edits.insert(opening, hidden(` ${DEFAULT}`));
      this.#hasAnonymousDefault = true;
      return;
    }
    this.#edits.replace(node.start, afterKeywords, `const ${DEFAULT}={default:`);
    this.#edits.insert(endOfCode(text, node), "}.default;");
  }

  #readThroughCell(reference: Reference, isOpen: boolean): void {
    const { node: { name, start, end }, use, isShorthand } = reference;
    if (!this.#imports.has(name)) return;
    const cell = name + CELL_SUFFIX;
    const call = !isOpen && this.#names.calls.get(reference.node);
    if (call) {
      // V8 quotes a callee that is no function, so that is read from a variable of its own name.
      this.#called.add(name);
      this.#edits.insert(call.start, hidden(`(${name}=${cell}.v,`));
      return void this.#edits.insert(call.end, hidden(")"));
    }
    // V8 places a call at its parenthesis, and users expect it at the name.
    const opening = use === "call" && this.#edits.text[end] === "(" ? "(" : "";
    const property = use === "typeof" || isWrite(reference) ? "peek" : "v";
    const access = use === "call" ? `(0,${cell}.v)` : `${cell}.${property}`;
    const key = isShorthand ? hidden(`["${name}"]:`) : "";
    this.#edits.replace(start, end + opening.length, key + access + opening);
  }

  #rewriteImportSyntax({ start, end, meta }: AstNode): void {
    if (meta) this.#edits.replace(start, end, `${RUNTIME}.meta`);
    else this.#edits.insert(start, `${RUNTIME}.`);
  }

  /** Gives `irt(binding)` access to its caller's variables. In an async function it is awaited. */
  #rewriteSessionCall({ call, isAwaited, canAwait }: ModuleNames["sessionCalls"][number]): void {
    if (call.arguments.length > 1) return;
    if (canAwait) this.#edits.insert(call.start, hidden("await "));
    this.#edits.insert(call.arguments[0].end, hidden(`,${EVALUATE},${canAwait || isAwaited}`));
  }
}

/** Turns a module's JavaScript into a function. */
export function toFunction(javaScript: JavaScript, options: WrapOptions): ModuleFunction {
  return new Wrapper(javaScript).wrap(javaScript.map !== undefined, options);
}
