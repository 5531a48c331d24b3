// The options that a file carries in its `// irt:` line: reading, merging and writing them.
import { isAbsolute, relative, relativeSpecifier, resolve } from "../../shared/base/paths.ts";
import { unicodeEscape } from "../../shared/base/text.ts";
import { LineError, UsageError } from "../../shared/base/errors.ts";
import { statOf } from "../../shared/base/files.ts";
import type { OptionsLine } from "../run/files/options_line.ts";
import { argumentTokens } from "./argument_tokens.ts";
import { OPTION_LIST } from "./option_table.ts";
import { findOption, type Flags, type Options, parseOptions } from "./options.ts";

/** Options whose paths are absolute. */
export type FileOptions = Pick<Options, "flags" | "args">;

const WORD = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|\S)+/g;

function unquoted(word: string): string {
  return word.replace(
    /"(?:[^"\\]|\\.)*"|'([^']*)'/g,
    (quoted, plain) => plain ?? JSON.parse(quoted),
  );
}

function quoted(word: string): string {
  if (/^[\w@%+=:,./#-]+$/.test(word)) return word;
  return JSON.stringify(word).replace(/[^ -~]/g, unicodeEscape);
}

/** Some options with their paths made absolute. A module that is no file is a package's name. */
export function resolvedFrom(folder: string, { flags, args }: FileOptions): FileOptions {
  const module = (name: string): string =>
    /^\.\.?[/\\]/.test(name) || statOf(resolve(folder, name))?.isFile
      ? resolve(folder, name)
      : name;
  return {
    flags: {
      ...flags,
      ...flags.require && { require: flags.require.map(module) },
      ...flags.tsconfig && { tsconfig: resolve(folder, flags.tsconfig) },
    },
    args,
  };
}

/** Reads a line of a file in `folder`. Throws a `LineError` for a mistake in it. */
export function readOptionsLine(line: OptionsLine, folder: string): FileOptions {
  let suspect = "";
  try {
    if (line.isRepeated) throw new UsageError("put them all on one // irt: line");
    const words = (line.text.match(WORD) ?? []).map(unquoted);
    const takesValue = (written: string): boolean => Boolean(findOption(written)?.[1].value);
    for (const token of argumentTokens(words, takesValue)) {
      if (token.kind === "rest") break;
      suspect = token.kind === "path" ? token.text : token.written;
      if (token.kind === "path") throw new UsageError(`${suspect} is not an option`);
      const spec = findOption(suspect)?.[1];
      if (spec ? !spec.inFile : /^(--allow-|--deny-|--restrict$|-A$)/.test(suspect)) {
        throw new UsageError(`${suspect} can be given only on the command line`);
      }
      if (!spec) parseOptions([suspect]);
    }
    suspect = "";
    const options = resolvedFrom(folder, parseOptions(["file", ...words]));
    const { tsconfig } = options.flags;
    if (!tsconfig || statOf(tsconfig)?.isFile) return options;
    throw new UsageError(`There is no file ${relative(folder, tsconfig)} for --tsconfig`);
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof SyntaxError)) throw error;
    const column = line.position.column + Math.max(0, line.text.indexOf(suspect));
    throw new LineError(`In the file's options: ${error.message}`, line.position.line, column);
  }
}

/** Both sets of options. Where they disagree, `stronger` wins. Modules add up. */
export function merged(weaker: FileOptions, stronger: FileOptions): FileOptions {
  const require = [...new Set([weaker, stronger].flatMap(({ flags }) => flags.require ?? []))];
  return {
    flags: { ...weaker.flags, ...stronger.flags, ...require.length > 0 && { require } },
    args: stronger.args.length > 0 ? stronger.args : weaker.args,
  };
}

/** The flags whose specification passes a test. */
export function flagsWhere(
  flags: Flags,
  test: (...option: (typeof OPTION_LIST)[number]) => unknown,
): Flags {
  const names = OPTION_LIST.filter((option) => test(...option)).map(([name]) => name);
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}

/** What follows `// irt:` for these options, in a file in `folder`. */
export function optionsText({ flags, args }: FileOptions, folder: string): string {
  const words = OPTION_LIST.flatMap(([name]) =>
    [flags[name as keyof Flags] ?? []].flat().flatMap((value) => {
      const option = name === "require" ? "-r" : `--${name}`;
      if (value === true) return option;
      const isPath = typeof value === "string" && isAbsolute(value);
      return [option, isPath ? relativeSpecifier(folder, value) : `${value}`];
    })
  );
  return [...words, ...args.length > 0 ? ["--", ...args] : []].map(quoted).join(" ");
}
