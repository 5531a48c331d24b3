import { indentAt, lineEnd, lineStart } from "../../../shared/base/lines.ts";
import { type AstNode, skipTrivia } from "../../compiler/syntax/ast.ts";
import type { Patch } from "../../run/files/moved_patches.ts";

/** An item to put in a list: a new one, or an old one that moves there with its comments. */
export interface AddedItem {
  code: string;
  movedFrom?: AstNode;
}

/** What to do to the items of an array or object literal. At least one of them stays. */
export interface ListChange {
  items: AstNode[];
  removed: Set<AstNode>;
  /** By the item that they follow, which stays. Those under `undefined` go first. */
  added: Map<AstNode | undefined, AddedItem[]>;
}

/** Whether only commas and comments lie between the items, so that they can be moved about. */
export function isPlainList(text: string, list: AstNode, items: (AstNode | null)[]): boolean {
  return items.length > 0 && items.every((item) => {
    if (!item) return false;
    const next = skipTrivia(text, item.end);
    return text[next] === "," || next === list.end - 1;
  });
}

/** Adds and removes items in the list's own layout. Removing an item removes its comments. */
export function listPatches(text: string, { items, removed, added }: ListChange): Patch[] {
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
  /** Where an item starts, with a block comment that stands just before it. */
  const startOf = ({ start }: AstNode): number =>
    /\*\/ ?$/.test(text.slice(start - 3, start)) ? text.lastIndexOf("/*", start - 4) : start;
  const codeOf = ({ code, movedFrom: old }: AddedItem): string =>
    old ? text.slice(startOf(old), old.start) + code : code;
  /** Where an item's last line ends, if it has its lines to itself. */
  const ownLinesEnd = (item: AstNode): number | undefined => {
    if (pastSpaces(lineStart(text, startOf(item))) !== startOf(item)) return undefined;
    const [from, end] = [pastComma(item), lineEnd(text, pastComma(item))];
    return skipTrivia(text.slice(from, end), 0) === end - from ? end : undefined;
  };
  /** Where the comments on the lines above such an item start. */
  const ownLinesStart = (item: AstNode): number => {
    let start = lineStart(text, startOf(item));
    for (;;) {
      const above = lineStart(text, start - (text.startsWith("\r\n", start - 2) ? 2 : 1));
      if (!/^\s*(\/\/.*|\/\*((?!\*\/).)*\*\/)\s*$/.test(text.slice(above, start))) return start;
      start = above;
    }
  };
  /** An item with its comma and, if it has moved, its comments. */
  const sourceOf = (item: AddedItem, comma = ","): string => {
    const { code, movedFrom: old } = item, end = old && ownLinesEnd(old);
    if (!old || end === undefined) return codeOf(item) + comma;
    const above = text.slice(pastSpaces(ownLinesStart(old)), old.start).replace(/\r\n?/g, "\n");
    return above + code + comma + text.slice(pastComma(old), end);
  };

  for (const [after, group] of added) {
    const neighbour = after ?? items.find((item) => !removed.has(item))!;
    const end = ownLinesEnd(neighbour), gap = `\n${indentAt(text, neighbour.start)}`;
    if (end === undefined) {
      const block = group.map(codeOf).join(", ");
      if (after) put(after.end, after.end, `, ${block}`);
      else put(startOf(neighbour), startOf(neighbour), `${block}, `);
    } else if (!after) {
      const start = pastSpaces(ownLinesStart(neighbour));
      put(start, start, group.map((item) => sourceOf(item) + gap).join(""));
    } else {
      const hasComma = pastComma(after) > after.end;
      const comma = (at: number): string => hasComma || at < group.length - 1 ? "," : "";
      if (!hasComma) put(after.end, after.end, ",");
      put(end, end, group.map((item, at) => gap + sourceOf(item, comma(at))).join(""));
    }
  }
  for (const item of removed) {
    const last = ownLinesEnd(item);
    if (last !== undefined) {
      const start = ownLinesStart(item);
      put(start - (text.startsWith("\r\n", start - 2) ? 2 : 1), last);
    } else if (pastComma(item) > item.end) put(startOf(item), pastSpaces(pastComma(item)));
    else {
      const comma = pastComma(items.findLast((other) => !removed.has(other))!);
      put(comma - 1, pastSpaces(comma));
      put(startOf(item), item.end);
    }
  }
  return patches;
}
