import { lineEnd } from "../../shared/base/lines.ts";
import { UserError } from "../../shared/base/user_error.ts";

/** The comment in which a file carries its options. `text` is what follows `// irt:`. */
export interface OptionsLine {
  start: number;
  end: number;
  text: string;
}

/** A mistake in that line. */
export class OptionsLineError extends UserError {
  constructor(message: string, readonly offset: number) {
    super(message);
  }
}

// It must go on with a dash, since older files may have a comment that merely begins with "irt:".
const OPTIONS_LINE = /\/\/ *irt: *(?=-)/y;
const COMMENT = /\s+|^#!.*|\/\/.*|\/\*[^]*?\*\//y;

/** The options line among the comments above a file's first statement. */
export function findOptionsLine(text: string): OptionsLine | undefined {
  for (let start = 0;; start = COMMENT.lastIndex) {
    OPTIONS_LINE.lastIndex = COMMENT.lastIndex = start;
    if (OPTIONS_LINE.test(text)) {
      const end = lineEnd(text, start);
      return { start, end, text: text.slice(OPTIONS_LINE.lastIndex, end) };
    }
    if (!COMMENT.test(text)) return undefined;
  }
}
