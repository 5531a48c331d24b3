// The evaluator finds and reads a project's modules, with its own permissions. The host compiles them.
import type { ImportMap } from "../modules/import_map.ts";
import { flag, type Infer, oneOf, optional, record, text } from "./shape.ts";

/** What the host knows of the project. */
export interface ProjectSetup {
  /** The path given to `--tsconfig`. */
  tsconfig?: string;
  importMap?: ImportMap;
  hasDenoConfig?: boolean;
  /** Folders that the host has found to hold no config, which spares each evaluator the search. */
  foldersWithoutConfig?: string[];
}

/** What a project's config says about how its code is compiled. */
export const dialect = record({
  /** The factory's name makes JSX classic. Without one it uses the automatic runtime. */
  jsxFactory: optional(text),
  jsxFragmentFactory: optional(text),
  jsxImportSource: optional(text),
  experimentalDecorators: flag,
  emitDecoratorMetadata: flag,
  strictNullChecks: flag,
  useDefineForClassFields: flag,
  verbatimModuleSyntax: flag,
});
export type Dialect = Infer<typeof dialect>;

/** A module to compile. */
export const moduleSource = record({
  path: text,
  source: text,
  dialect,
  /** What its ending or its package says that it is. */
  declaredAs: optional(oneOf("module", "commonjs")),
});
export type ModuleSource = Infer<typeof moduleSource>;

/** An `import` or an `export … from`. */
export interface ModuleRequest {
  specifier: string;
  attributes?: Record<string, string>;
  /** Where its specifier stands in the source. */
  line: number;
  column: number;
}

/** The variables that Node gives a CommonJS module. */
export const NODE_NAMES = ["exports", "require", "module", "__filename", "__dirname"] as const;

/** A module as a function. */
export interface CompiledModule {
  /**
   * A function that takes the module's runtime and gives its body. The body of one that imports or
   * exports is a generator, which declares its exports and yields before its first statement.
   */
  code: string;
  /** The body's parameters. */
  nodeNames: (typeof NODE_NAMES)[number][];
  /** Whether what it exports is `module.exports`. */
  isCommonJs: boolean;
  isAsync: boolean;
  requests: ModuleRequest[];
  /** Each re-export, with the request's index and the name there. Null is the namespace. */
  reexports: [name: string, request: number, imported: string | null][];
  /** The requests of `export *`. */
  stars: number[];
  /** The exports that can change once it has run. */
  mutableExports: string[];
  /** The exports that its own functions use. */
  selfUsedExports: string[];
  /** The top-level names that it reads as it loads, other than to call them. */
  copiedNames: string[];
  /** Whether it is JavaScript that Node would run as an ES module, and so imports no types. */
  isPlainEsModule: boolean;
}

/** The host's answer: the compiled module with its unit number and digest, or a syntax error. */
export type ModuleAnswer =
  | { unit: number; module: CompiledModule; digest: string; hasProbes: boolean }
  | { fault: { message: string; line: number; column: number } };
