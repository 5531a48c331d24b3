// Shows a session to the compiler as a chain of modules. Each segment of code gets a first line
// that imports the names it uses from their latest declarations, and exports its own.
import { Lines } from "../../shared/base/lines.ts";
import { dirname, join, resolve } from "../../shared/base/paths.ts";
import { compilerPath } from "./language_service/module_finder.ts";
import { type Compilation, exactSpecifier } from "./language_service/compilation.ts";
import { TextFile } from "../os/text_file.ts";
import type { ts } from "../compiler/syntax/typescript.ts";
import type { Chunk, TypeContext } from "./context.ts";
import { ambientFiles } from "./project_files.ts";
import { isReadableFile } from "./readable_files.ts";
import { type Declared, parseCode, type Segment, segmentsOf, VALUE } from "./segments.ts";

/** A segment as a module. */
export interface SessionModule {
  file: string;
  chunk: Chunk;
  segment: Segment;
  /** What to add to an offset in the chunk to get the offset in the module. */
  shift: number;
}

/** An entry in its context. */
export interface OpenEntry {
  program: ts.Program;
  /** Those of the entry, and of the files that it inserts. */
  modules: SessionModule[];
}

type Scope = Map<string, Declared & { file: string }>;

const WORD = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

/** The modules of one context, and of any entry that follows it. */
export class SessionModules {
  readonly #history: SessionModule[];
  readonly #scope: Scope = new Map();
  readonly #roots: string[];

  constructor(private readonly compilation: Compilation, private readonly context: TypeContext) {
    compilation.refresh(context.tsconfig);
    const { folder, names, chunks } = context;
    const untyped = { text: names.map((name) => `declare var ${name}: any;`).join(""), folder };
    this.#history = this.#cut([{ ...untyped, line: 1 }, ...chunks], "step");
    this.#link(this.#history, this.#scope);
    // The log outlives a scope that `rr` has emptied.
    const live = new Set(names);
    for (const [name, { meaning, isAmbient }] of this.#scope) {
      if (meaning === VALUE && !isAmbient && !live.has(name) && name !== "_") {
        this.#scope.delete(name);
      }
    }
    const isNeeded = ({ segment }: SessionModule) => segment.declares.size > 0 || segment.isAmbient;
    const needed = this.#history.filter(isNeeded);
    this.#roots = [...ambientFiles(compilation, folder), ...needed.map(({ file }) => file)];
  }

  /** The values and types that the context declares. */
  get names(): string[] {
    return [...this.#scope.keys()];
  }

  /** The program in which this code follows the context. */
  open(text: string, path?: string): OpenEntry {
    const { folder, stop } = this.context;
    const surroundings = stop && this.#around(stop);
    const chunk = { text, folder: surroundings ? dirname(stop.file) : folder, path, line: 1 };
    const modules = this.#cut([chunk], "entry");
    const scope = new Map(this.#scope);
    if (surroundings) { for (const name of stop.locals) scope.delete(name); }
    this.#link(modules, scope, { importsAll: !path, surroundings });
    const roots = [...this.#roots, ...modules.map(({ file }) => file)];
    const governed = compilerPath(path ?? join(folder, "(irt).ts"));
    return { program: this.compilation.open(roots, governed), modules };
  }

  /** The file and line that the user knows a line of a module by, if it is one of the session's. */
  locate(file: string, line: number): { path?: string; line: number } | undefined {
    const module = this.#history.find((each) => each.file === file);
    if (!module) return undefined;
    const { chunk, segment } = module;
    const above = new Lines(chunk.text).position(segment.start).line - 1;
    return { path: chunk.path, line: chunk.line + above + line - 2 };
  }

  #cut(chunks: Chunk[], prefix: string): SessionModule[] {
    const { ts } = this.compilation;
    const modules: SessionModule[] = [];
    const add = (chunk: Chunk, inserting: string[]): void => {
      const parsed = parseCode(ts, chunk.text);
      for (const segment of segmentsOf(ts, parsed)) {
        const name = `(irt ${prefix} ${modules.length})${parsed.fileName.slice(4)}`;
        modules.push({ file: compilerPath(join(chunk.folder, name)), chunk, segment, shift: 0 });
        const path = segment.inserts && resolve(chunk.folder, segment.inserts);
        if (!path || inserting.includes(path) || !isReadableFile(path)) continue;
        const { text } = TextFile.read(path);
        add({ text, folder: dirname(path), path, line: 1 }, [...inserting, path]);
      }
    };
    for (const chunk of chunks) add(chunk, chunk.path ? [chunk.path] : []);
    return modules;
  }

  /** Writes each module, and leaves in `scope` what is declared after the last. */
  #link(
    modules: SessionModule[],
    scope: Scope,
    { importsAll = false, surroundings = undefined as string[] | undefined } = {},
  ): void {
    // A function may use a name that is declared further down.
    const firsts: Scope = new Map();
    for (const { file, segment } of modules.toReversed()) {
      for (const [name, declared] of segment.declares) firsts.set(name, { ...declared, file });
    }
    for (const module of modules) {
      const { file, segment: { text, declares, assigns, start }, chunk } = module;
      let header = /^\s*\/\/\s*@ts-nocheck/.test(chunk.text) ? "// @ts-nocheck\r" : "", footer = "";
      for (const [name, value] of assigns) {
        const isUntyped = !scope.has(name) || scope.get(name)!.file === this.#history[0].file;
        if (!isUntyped || declares.has(name) || surroundings || name === "_") continue;
        declares.set(name, { meaning: VALUE, local: name, isMutable: true });
        footer += `\n;var ${name} = ${value};`;
      }
      // JSX uses its factory without naming it.
      const inReach = importsAll || file.endsWith(".tsx") ? scope.keys() : [];
      for (const name of new Set([...inReach, ...importsAll ? [] : text.match(WORD) ?? []])) {
        const own = declares.get(name);
        const from = scope.get(name) ?? (own ? undefined : firsts.get(name));
        if (!from || (own?.local === name && !(from.meaning & ~own.meaning))) continue;
        // An import cannot be assigned to.
        const local = from.isMutable ? `${name}$old$irt` : name;
        header += `import { ${name}$irt as ${local} } from ${exactSpecifier(from.file)};`;
        if (from.isMutable) header += `declare var ${name}: typeof ${local};`;
      }
      const exported = [...declares].map(([name, { local }]) => `${local} as ${name}$irt`);
      const [before = "", after = ""] = surroundings ?? [];
      header += `export { ${exported.join()} };\n${before}`;
      module.shift = header.length - start;
      this.compilation.write(file, header + text.replace(/^#!/, "//") + after + footer);
      for (const [name, declared] of declares) {
        const meaning = declared.meaning | (scope.get(name)?.meaning ?? 0);
        scope.set(name, { ...declared, meaning, file });
      }
    }
  }

  /** The text of a file before and after the statement at which its code has stopped. */
  #around(stop: NonNullable<TypeContext["stop"]>): string[] | undefined {
    if (!isReadableFile(stop.file)) return undefined;
    const { ts } = this.compilation;
    const { text } = TextFile.read(stop.file);
    const offset = new Lines(text).offset(stop);
    let at = offset;
    const visit = (node: ts.Node): void => {
      if (node.pos > offset || node.end <= offset) return;
      if (ts.isStatement(node) && !ts.isBlock(node)) at = node.pos;
      ts.forEachChild(node, visit);
    };
    visit(parseCode(ts, text));
    return [`${text.slice(0, at).replace(/^#!/, "//")}\n;{`, `\n}${text.slice(at)}`];
  }
}
