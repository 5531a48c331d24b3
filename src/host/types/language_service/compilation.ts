import { isBuiltin } from "node:module";
import { statOf } from "../../../shared/base/files.ts";
import { loadTypeScript, type ts, type TypeScript } from "../../compiler/syntax/typescript.ts";
import { isReadableFile, mayRead } from "../readable_files.ts";
import { BUILTIN_FOLDER, type BuiltinTypes, loadBuiltinTypes } from "./builtin_types.ts";
import { readCachedModule } from "../../../shared/deno/caches.ts";
import { isRemote, ModuleFinder } from "./module_finder.ts";

const NODE_GLOBALS =
  /\b(process\.\w|Buffer\b|NodeJS\.|require[.(]|__(dir|file)name\b)|\.unref\(|<reference types="node"/;
const DOM_GLOBALS = /\b(document|window)\.\w*|\bHTML\w*Element\b/;
const DOM_TYPES = `${BUILTIN_FOLDER}dom/index.d.ts`;
/** Node's copies of the web's globals, which would clash with Deno's. */
const NODE_WEB_GLOBALS = /\/node\/(web-globals\/(?!timers)\w+|dom-events)\.d\.ts$/;
const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$|\.json$/;

let shared: Promise<Shared> | undefined;
let lastVersion = 0;

/** What the compilations of one thread share, so that each file is parsed once. */
type Shared = Awaited<ReturnType<typeof loadShared>>;

async function loadShared() {
  const [typescript, builtins] = [await loadTypeScript(), await loadBuiltinTypes()];
  // Most of a declaration file is JSDoc, which is read as text where it is shown.
  const mode = typescript.JSDocParsingMode.ParseForTypeInfo;
  return { typescript, builtins, registry: typescript.createDocumentRegistry(true, "", mode) };
}

/** The specifier, in quotes, that imports exactly this file. */
export function exactSpecifier(file: string): string {
  return JSON.stringify(`irt:${file}`);
}

/** TypeScript's language service, over the built-in types, files on disk and texts in memory. */
export class Compilation {
  readonly ts: TypeScript;
  readonly service: ts.LanguageService;
  finder: ModuleFinder;
  readonly #builtins: BuiltinTypes;
  readonly #texts = new Map<string, { text: string; version: string }>();
  readonly #usersOfNode = new Set<string>();
  #roots: string[] = [];
  #governed: string | undefined;
  #version = "";

  /** `readsCode` lets in the JavaScript of packages, which may be large and says little. */
  static async create({ readsCode = false } = {}): Promise<Compilation> {
    return new Compilation(await (shared ??= loadShared()), readsCode);
  }

  private constructor({ typescript, builtins, registry }: Shared, readsCode: boolean) {
    const { sys, ScriptSnapshot } = this.ts = typescript;
    this.#builtins = builtins;
    this.finder = new ModuleFinder(typescript);
    const globals = Object.keys(builtins).filter((name) => !name.includes("/"))
      .map((name) => BUILTIN_FOLDER + name);
    this.service = typescript.createLanguageService({
      ...sys,
      useCaseSensitiveFileNames: () => true,
      jsDocParsingMode: typescript.JSDocParsingMode.ParseForTypeInfo,
      getProjectVersion: () => this.#version,
      getCompilationSettings: () => this.finder.optionsFor(this.#governed),
      getDefaultLibFileName: () => globals[0],
      getScriptFileNames: () => [...globals, ...this.#roots],
      getScriptVersion: (file) => this.#versionOf(file),
      getScriptSnapshot: (file) => {
        const text = this.#read(file);
        return text === undefined ? undefined : ScriptSnapshot.fromString(text);
      },
      fileExists: (file) =>
        this.#texts.has(file) || this.#builtin(file) !== undefined || isReadableFile(file),
      readFile: (file) => this.#readFromDisk(file),
      getDirectories: (folder) => mayRead(folder) ? sys.getDirectories(folder) : [],
      readDirectory: (folder, ...rest) => sys.readDirectory(folder, ...rest).filter(mayRead),
      resolveModuleNameLiterals: (literals, importer) =>
        literals.map(({ text }) => ({ resolvedModule: this.#resolve(text, importer, readsCode) })),
    }, registry);
  }

  /** Puts a text in memory, under a file's name. */
  write(file: string, text: string): void {
    if (this.#texts.get(file)?.text === text) return;
    this.#texts.set(file, { text, version: `text ${++lastVersion}` });
  }

  /** Makes it read configs and look for modules again, as the user may have changed them. */
  refresh(tsconfig?: string): void {
    this.finder = new ModuleFinder(this.ts, tsconfig);
  }

  /** The program of these files as they are now, under the config of the file `governed`. */
  open(roots: string[], governed?: string): ts.Program {
    this.#governed = governed;
    const node = this.finder.nodeTypes(governed ?? roots[0] ?? "/");
    const usesDom = roots.some((file) => DOM_GLOBALS.test(this.#texts.get(file)?.text ?? ""));
    const build = (withNode: boolean): ts.Program => {
      this.#roots = [...withNode ? [node] : [], ...usesDom ? [DOM_TYPES] : [], ...roots];
      this.#version = String(++lastVersion);
      return this.service.getProgram()!;
    };
    // Node's declarations are as large as all the rest, so they come in only once they are needed.
    const hadNode = this.#roots[0] === node;
    const program = build(hadNode);
    const needsNode = [...this.#usersOfNode].some((file) => program.getSourceFile(file));
    return needsNode && !hadNode ? build(true) : program;
  }

  #builtin(file: string): string | undefined {
    if (file.startsWith(BUILTIN_FOLDER)) return this.#builtins[file.slice(BUILTIN_FOLDER.length)];
  }

  #readFromDisk(file: string): string | undefined {
    return isReadableFile(file) ? this.ts.sys.readFile(file) : undefined;
  }

  #versionOf(file: string): string {
    if (file.startsWith(BUILTIN_FOLDER) || isRemote(file)) return "";
    const own = this.#texts.get(file);
    const stat = own ? undefined : statOf(file);
    return own?.version ?? `${stat?.mtime?.getTime()} ${stat?.size}`;
  }

  #read(file: string): string | undefined {
    if (NODE_WEB_GLOBALS.test(file)) return "";
    if (file.startsWith(BUILTIN_FOLDER)) return this.#builtin(file);
    const text = this.#texts.get(file)?.text ??
      (isRemote(file) ? readCachedModule(new URL(file))?.text : this.#readFromDisk(file));
    const code = text?.replace(/^\s*(\*|\/\*|\/\/ ).*/gm, "");
    if (code && NODE_GLOBALS.test(code)) this.#usersOfNode.add(file);
    return text;
  }

  #resolve(name: string, importer: string, readsCode: boolean): ts.ResolvedModuleFull | undefined {
    if (importer.startsWith(BUILTIN_FOLDER)) return undefined;
    const file = name.startsWith("irt:") ? name.slice(4) : this.finder.find(name, importer);
    if (!file && isBuiltin(name)) this.#usersOfNode.add(importer);
    if (!file || !(this.#texts.has(file) || isRemote(file) || mayRead(file))) return undefined;
    const extension = EXTENSION.exec(file)?.[0] ?? ".ts";
    const isExternalLibraryImport = !readsCode && /\/(node_modules|npm\/[^/]+\.\w+)\//.test(file);
    return { resolvedFileName: file, extension, isExternalLibraryImport };
  }
}
