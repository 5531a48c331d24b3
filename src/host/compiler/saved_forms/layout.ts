import { fillLines, LINE_WIDTH } from "./quote.ts";
import { MAX_SIZE, tooLarge } from "../../../shared/value/tree.ts";

/** Source text that is yet to be broken into lines. */
export type Code = string | Group;

/** Items between brackets, on one line if they fit and otherwise one to a line. */
export interface Group {
  open: string;
  items: Code[];
  close: string;
  /** Its width on one line; infinite if an item spans lines. */
  width: number;
}

const SPACED = /^\}/;

/** Makes a group. */
export function group(open: string, items: Code[], close: string): Code {
  if (items.length === 0) return open + close;
  const padding = SPACED.test(close) ? 2 : 0;
  const inner = items.reduce((sum, item) => sum + widthOf(item) + 2, -2);
  return { open, items, close, width: open.length + inner + padding + close.length };
}

/** Puts text on either side of some code. */
export function surround(before: string, code: Code, after = ""): Code {
  if (typeof code === "string") return before + code + after;
  const width = code.width + before.length + after.length;
  return { ...code, open: before + code.open, close: code.close + after, width };
}

/** Breaks code into lines. The first line follows `indent`, and the others begin with it. */
export function layOut(code: Code, indent: string): string {
  const parts: string[] = [];
  let size = 0;
  const add = (text: string): void => {
    if ((size += text.length) > MAX_SIZE) throw tooLarge();
    parts.push(text);
  };
  const write = (item: Code, margin: string): void => {
    // One column is left for the comma or semicolon that follows.
    if (typeof item === "string" || margin.length + item.width < LINE_WIDTH) return add(flat(item));
    const inner = `${margin}  `;
    add(item.open);
    if (item.items.every(isNumeric)) {
      for (const line of fillLines(item.items, LINE_WIDTH - inner.length)) add(`\n${inner}${line}`);
    } else {
      for (const child of item.items) {
        add(`\n${inner}`);
        write(child, inner);
        add(",");
      }
    }
    add(`\n${margin}${item.close}`);
  };
  write(code, indent);
  return parts.join("");
}

function isNumeric(code: Code): code is string {
  return typeof code === "string" && /^(?:-?\d[\d.en+-]*|)$/.test(code);
}

function widthOf(code: Code): number {
  if (typeof code !== "string") return code.width;
  return code.includes("\n") ? Infinity : code.length;
}

function flat(code: Code): string {
  if (typeof code === "string") return code;
  const space = SPACED.test(code.close) ? " " : "";
  // A hole at the end needs a comma of its own.
  const comma = code.items.at(-1) === "" ? "," : "";
  return code.open + space + code.items.map(flat).join(", ") + comma + space + code.close;
}
