import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { lastAtMost, Lines, type Position, V8_LINE_BREAK } from "../../shared/base/lines.ts";
import { packStatements, startsOf } from "../../shared/code/packed_statements.ts";
import { dirname, join, toFileUrl } from "../../shared/base/paths.ts";
import { nextUnitId } from "../../shared/code/script_names.ts";
import type { ErrorReport, Location, Site } from "../../shared/protocol/events.ts";
import type { Dialect } from "../../shared/protocol/modules.ts";
import type { PackedUnit, Unit } from "../../shared/protocol/requests.ts";
import type { Problem } from "../terminal/report/file_events.ts";
import { compile, type Compiled, locateEngineSyntaxError } from "../compiler/compile.ts";
import { originalOffset } from "../compiler/syntax/edits.ts";
import { DIRECTIVES } from "../../shared/code/directive_names.ts";
import {
  builtInMethods,
  missingName,
  nearestAdvice,
  otherRunnerAdvice,
} from "../compiler/syntax/name_advice.ts";
import { ParseError } from "../compiler/syntax/parser.ts";
import { compileCached } from "./compile_cache.ts";

/** What stands for a file's name in the position of code typed at the prompt. */
export const PROMPT_NAME = "(irt)";

/**
 * Where code comes from: a file, or a prompt line whose paths are relative to a folder. All of a
 * test that a command wrote stands for that command's one line.
 */
export type Origin = { path: string } | { folder: string; line: number; isOneLine?: boolean };

/** Code that does not parse. */
export class SyntaxProblem extends Error {
  override name = "SyntaxError";

  constructor(readonly problem: Problem) {
    super(problem.headline);
  }
}

/** The text of a file or prompt entry, and the map between it and its compiled code. */
export class Source {
  #lines: Lines | undefined;
  #generatedLines: Lines | undefined;
  #starts: number[] | undefined;

  constructor(
    readonly id: number,
    readonly text: string,
    readonly origin: Origin,
    readonly compiled: Compiled,
  ) {}

  get path(): string | undefined {
    return "path" in this.origin ? this.origin.path : undefined;
  }

  /** The folder that its paths are relative to. */
  get folder(): string {
    return "path" in this.origin ? dirname(this.origin.path) : this.origin.folder;
  }

  get lines(): Lines {
    return this.#lines ??= new Lines(this.text);
  }

  /** What the evaluator is sent. */
  get unit(): Unit {
    const { code, statements } = this.compiled;
    return { id: this.id, url: this.#url, code, statements };
  }

  get #url(): string {
    return toFileUrl(this.path ?? join(this.folder, PROMPT_NAME));
  }

  get packedUnit(): PackedUnit {
    const { code, packed = packStatements(this.compiled.statements) } = this.compiled;
    return { id: this.id, url: this.#url, code, statements: packed };
  }

  locate(offset: number): Location {
    return locate(this.origin, this.lines, offset);
  }

  /** The place in the source that a position in the compiled code stands for. */
  trace(generated: Position): Location {
    this.#generatedLines ??= new Lines(this.compiled.code, V8_LINE_BREAK);
    return this.locate(originalOffset(this.compiled.map, this.#generatedLines.offset(generated)));
  }

  /** Adds the place to an error, if it is a syntax error that only V8 has found in this code. */
  async locateSyntaxError(report: ErrorReport): Promise<void> {
    if (!report.headline.startsWith("SyntaxError") || report.site) return;
    const offset = await locateEngineSyntaxError(this.text, this.compiled.statements);
    if (offset !== undefined) report.site = { unit: this.id, offset };
  }

  /** The index of the top-level statement that holds an offset. */
  indexAt(offset: number): number {
    const { packed } = this.compiled;
    this.#starts ??= packed ? startsOf(packed) : this.compiled.statements.map(({ start }) => start);
    return lastAtMost(this.#starts, offset);
  }

  statementAt(offset: number): StatementInfo {
    return this.compiled.statements[this.indexAt(offset)];
  }
}

function locate(origin: Origin, lines: Lines, offset: number): Location {
  const { line, column } = lines.position(offset);
  return "path" in origin
    ? { file: origin.path, line, column }
    : { file: PROMPT_NAME, line: origin.line + (origin.isOneLine ? 0 : line - 1), column };
}

function nameAdvice(headline: string, { text, compiled }: Source): string | undefined {
  const { name, owner } = missingName(headline) ?? {};
  if (!name) return undefined;
  if (owner) {
    const used = text.match(/(?<=\.)[\w$]+(?=\()/g)?.filter((each) => each !== name) ?? [];
    return nearestAdvice(name, [...used, ...builtInMethods()]);
  }
  const declared = compiled.statements
    .flatMap(({ declares = [], binds = [], vars = [] }) => [...declares, ...binds, ...vars]);
  return otherRunnerAdvice(name) ??
    nearestAdvice(name, [...declared, ...DIRECTIVES, ...Object.getOwnPropertyNames(globalThis)]);
}

/** A fault in a text, with the line that it is on. */
function problemAt(origin: Origin, text: string, offset: number, headline: string): Problem {
  const lines = new Lines(text);
  const sourceLine = lines.text(lines.position(offset).line);
  return { headline, frames: [locate(origin, lines, offset)], sourceLine };
}

/** Everything that has been compiled for one run of a file. */
export class Sources {
  readonly #sources = new Map<number, Source>();

  /** A debugger needs code for every statement, to stop there. `dialect` is that of the run's file. */
  constructor(readonly isDebugged: boolean, readonly dialect: () => Dialect) {}

  /** Compiles code and keeps it. Throws a `SyntaxProblem` if it does not parse. */
  async add(text: string, origin: Origin, { mayCache = false } = {}): Promise<Source> {
    try {
      const isFile = "path" in origin;
      const compiled = await (mayCache ? compileCached : compile)(text, {
        dialect: this.dialect,
        interruptible: !isFile,
        directivesAsData: isFile && !this.isDebugged,
      });
      const source = new Source(nextUnitId(), text, origin, compiled);
      this.#sources.set(source.id, source);
      return source;
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      throw new SyntaxProblem(problemAt(origin, text, error.pos, `SyntaxError: ${error.message}`));
    }
  }

  /** Those that are files, in the order in which they were first met. */
  get files(): Source[] {
    return [...this.#sources.values()].filter(({ path }) => path);
  }

  find(id: number): Source | undefined {
    return this.#sources.get(id);
  }

  /** The source that the evaluator names. Throws if it names one that it was never sent. */
  get(id: number): Source {
    const source = this.#sources.get(id);
    if (!source) throw new Error("it names code that irt did not send");
    return source;
  }

  locate({ unit, offset }: Site): Location {
    return this.get(unit).locate(offset);
  }

  /** An error for a report. Its statement is the last frame if its own stack does not reach it. */
  problem({ headline, frames, detail, site }: ErrorReport): Problem {
    const source = site && this.find(site.unit), statement = source?.locate(site!.offset);
    const isReached = !statement || frames.some(({ file }) => file === statement.file);
    // At the prompt, the session knows the live names, and gives better advice.
    const advice = source?.path && (frames[0] ?? statement).file === source.path
      ? nameAdvice(headline, source)
      : undefined;
    return {
      headline,
      frames: isReached ? frames : [...frames, statement],
      detail: advice ? [detail ?? [], advice].flat().join("\n") : detail,
    };
  }
}
