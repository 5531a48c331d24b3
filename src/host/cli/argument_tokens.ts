// `parseArgs` does this too, but loading `node:util` would make every start a tenth slower.

/** One path or option on a command line. */
export type ArgumentToken =
  | { kind: "path"; text: string }
  | { kind: "rest"; args: string[] }
  /** `written` has its dashes. A value is inline if it stood in the same argument. */
  | { kind: "option"; written: string; value?: string; isInline: boolean };

/** Splits a command line as POSIX and GNU programs do: `-iu`, `-j2`, `-j 2`, `--jobs=2`, `--`. */
export function* argumentTokens(
  args: string[],
  takesValue: (written: string) => boolean,
): Generator<ArgumentToken> {
  const waiting = [...args];
  const option = (written: string, inline?: string): ArgumentToken => {
    const value = inline ?? (takesValue(written) ? waiting.shift() : undefined);
    return { kind: "option", written, value, isInline: inline !== undefined };
  };
  for (let arg; (arg = waiting.shift()) !== undefined;) {
    if (arg === "--") yield { kind: "rest", args: waiting.splice(0) };
    else if (!/^-./s.test(arg)) yield { kind: "path", text: arg };
    else if (arg.startsWith("--")) {
      const equals = arg.indexOf("=", 3);
      yield equals < 0 ? option(arg) : option(arg.slice(0, equals), arg.slice(equals + 1));
    } else {
      for (const letters = [...arg.slice(1)]; letters.length > 0;) {
        const written = `-${letters.shift()}`;
        yield option(written, (takesValue(written) && letters.splice(0).join("")) || undefined);
      }
    }
  }
}
