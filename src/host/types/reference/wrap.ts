import { textWidth } from "../../terminal/report/text_width.ts";
import { isFence, plainLinks } from "./jsdoc.ts";

/** Fills lines of `width` columns. The first starts with `first`, and the others with `rest`. */
export function wrap(text: string, width: number, first = "", rest = first): string[] {
  const lines: string[] = [];
  let line = first;
  let isEmpty = true;
  const add = (piece: string, gap: string): void => {
    if (!isEmpty && textWidth(line + gap + piece) > width) {
      lines.push(line);
      line = rest + piece;
    } else line += isEmpty ? piece : gap + piece;
    isEmpty = false;
  };
  for (const word of text.split(/\s+/).filter(Boolean)) {
    // A URL is left whole, so that it can be clicked.
    if (textWidth(rest + word) <= width || word.includes("://")) add(word, " ");
    else {for (const each of new Intl.Segmenter().segment(word)) {
        add(each.segment, each.index ? "" : " ");
      }}
  }
  return [...lines, line.trimEnd()];
}

/** Refills Markdown's paragraphs and list items. Code and tables keep their lines. */
export function wrapMarkdown(text: string, width: number, indent: string): string[] {
  const lines: string[] = [];
  let paragraph: { marker: string; text: string } | undefined;
  let isInCode = false;
  const flush = (): void => {
    if (!paragraph) return;
    const { marker, text } = paragraph;
    const rest = indent + " ".repeat(marker.length);
    lines.push(...wrap(plainLinks(text), width, indent + marker, rest));
    paragraph = undefined;
  };
  for (const line of text.split("\n")) {
    const marker = /^\s*([-*+]|\d+\.) +/.exec(line)?.[0];
    const isIndentedCode = !paragraph && !marker && line.startsWith("    ");
    if (isFence(line)) {
      flush();
      isInCode = !isInCode;
    } else if (isInCode) lines.push(`${indent}  ${line}`.trimEnd());
    else if (isIndentedCode || /^\s*(\||#+ |$)/.test(line)) {
      flush();
      if (line.trim() || lines.at(-1)) lines.push((indent + line).trimEnd());
    } else if (paragraph && !marker) paragraph.text += ` ${line}`;
    else {
      flush();
      paragraph = { marker: marker ?? "", text: line.slice(marker?.length) };
    }
  }
  flush();
  return lines;
}
