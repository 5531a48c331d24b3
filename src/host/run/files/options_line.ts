import { lineEnd, Lines, type Position } from "../../../shared/base/lines.ts";

/** The comment in which a file carries its options. `text` is what follows `// irt:`. */
export interface OptionsLine {
  start: number;
  end: number;
  text: string;
  /** Where that begins. */
  position: Position;
  /** Whether another such line follows it. */
  isRepeated: boolean;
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
      const from = OPTIONS_LINE.lastIndex;
      const position = new Lines(text.slice(0, end)).position(from);
      const isRepeated = findOptionsLine(text.slice(end)) !== undefined;
      return { start, end, text: text.slice(from, end), position, isRepeated };
    }
    if (!COMMENT.test(text)) return undefined;
  }
}
