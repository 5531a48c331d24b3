import { indentAt, lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, skipTrivia } from "../../compiler/syntax/ast.ts";
import type { Patch } from "../../run/edited_file.ts";

/** What to do to the items of an array or object literal. At least one of them stays. */
export interface ListChange {
  items: AstNode[];
  removed: Set<AstNode>;
  /** The source of the new items. */
  added: string[];
  /** The item that they follow, which stays. Without one they go first. */
  after: AstNode | undefined;
}

/** Whether only commas and comments lie between the items, so that they can be moved about. */
export function isPlainList(text: string, list: AstNode, items: (AstNode | null)[]): boolean {
  return items.length > 0 && items.every((item) => {
    if (!item) return false;
    const next = skipTrivia(text, item.end);
    return text[next] === "," || next === list.end - 1;
  });
}

/** Adds and removes items in the list's own layout. A removed line takes its comment with it. */
export function listPatches(text: string, { items, removed, added, after }: ListChange): Patch[] {
  const patches: Patch[] = [];
  const put = (start: number, end: number, replacement = ""): void =>
    void patches.push({ start, end, text: replacement });
  const pastSpaces = (offset: number): number => {
    while (text[offset] === " " || text[offset] === "\t") offset++;
    return offset;
  };
  const pastComma = ({ end }: AstNode): number => {
    const next = skipTrivia(text, end);
    return text[next] === "," ? next + 1 : end;
  };
  /** Where an item's last line ends, if it has its lines to itself. */
  const ownLinesEnd = (item: AstNode): number | undefined => {
    if (pastSpaces(lineStart(text, item.start)) !== item.start) return undefined;
    const [from, end] = [pastComma(item), lineEnd(text, pastComma(item))];
    return skipTrivia(text.slice(from, end), 0) === end - from ? end : undefined;
  };

  const neighbour = after ?? items[0];
  const end = ownLinesEnd(neighbour);
  const gap = end === undefined ? " " : `\n${indentAt(text, neighbour.start)}`;
  if (added.length > 0) {
    const block = added.join(`,${gap}`);
    if (!after) put(neighbour.start, neighbour.start, `${block},${gap}`);
    else if (end === undefined) put(after.end, after.end, `, ${block}`);
    else if (pastComma(after) > after.end) put(end, end, `${gap}${block},`);
    else {
      put(after.end, after.end, ",");
      put(end, end, gap + block);
    }
  }
  for (const item of removed) {
    const last = ownLinesEnd(item);
    if (last !== undefined) {
      const start = lineStart(text, item.start);
      put(start - (text.startsWith("\r\n", start - 2) ? 2 : 1), last);
    } else if (pastComma(item) > item.end) put(item.start, pastSpaces(pastComma(item)));
    else {
      const comma = pastComma(items.findLast((other) => !removed.has(other))!);
      put(comma - 1, pastSpaces(comma));
      put(item.start, item.end);
    }
  }
  return patches;
}
