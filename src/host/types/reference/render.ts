import { escapeControls } from "../../../shared/base/text.ts";
import { textWidth, truncateToWidth } from "../../terminal/report/text_width.ts";
import type { Theme } from "../../terminal/report/theme.ts";
import { type DocEntry, oneLine } from "./entry.ts";
import { isFence, parseJsDoc, plainLinks, splitType, type Tag } from "./jsdoc.ts";
import { wrap, wrapMarkdown } from "./wrap.ts";

const MIN_WIDTH = 20;
const MAX_PROSE_WIDTH = 100;

/** Tags that only steer documentation generators. */
const HIDDEN_TAGS = new Set(
  ("category group name memberOf memberof static public api function module " +
    "packageDocumentation summary __NO_SIDE_EFFECTS__").split(" "),
);

const HEADINGS = new Map([
  ["param", "Parameters"],
  ["arg", "Parameters"],
  ["argument", "Parameters"],
  ["template", "Type parameters"],
  ["typeParam", "Type parameters"],
  ["return", "Returns"],
  ["see", "See also"],
]);

/** An entry as a page: its title, each signature with its text, and its members. */
export function renderDoc(entry: DocEntry, theme: Theme, columns: number): string {
  const width = Math.max(MIN_WIDTH, columns);
  const title = escapeControls(entry.title || "(anonymous)");
  const about = escapeControls([entry.kind, entry.location].filter(Boolean).join(", "));
  const gap = textWidth(`${title}  ${about}`) > width ? "\n" : "  ";
  const blocks = [[theme.paint("heading", title) + gap + theme.paint("muted", about)]];
  let signatures: string[] = [];
  for (const [index, { signature, doc }] of entry.overloads.entries()) {
    signatures.push(...signatureLines(signature, width).map((line) => theme.paint("type", line)));
    const next = entry.overloads[index + 1];
    // Overloads that share their text are listed together above it.
    if (next && next.doc === doc) continue;
    blocks.push(signatures, ...docBlocks(doc ?? "", theme, Math.min(width, MAX_PROSE_WIDTH)));
    signatures = [];
  }
  for (const { heading, names } of entry.members) {
    const list = wrap(escapeControls(names.join(", ")), width, "  ");
    blocks.push([theme.paint("heading", `${heading}:`), ...list]);
  }
  return blocks.filter((lines) => lines.length > 0).map((lines) => lines.join("\n")).join("\n\n");
}

/** A numbered list of entries, one a line, each with the start of its text. */
export function renderChoices(entries: DocEntry[], theme: Theme, columns: number): string {
  const titles = entries.map(({ title }) => escapeControls(title));
  const titleWidth = Math.max(0, ...titles.map((title) => textWidth(title)));
  return entries.map(({ overloads }, index) => {
    const number = `${index + 1}.`.padStart(String(entries.length).length + 3);
    const label = `${number} ${titles[index]}`;
    const padding = " ".repeat(titleWidth - textWidth(titles[index]) + 2);
    const { description } = parseJsDoc(overloads.find(({ doc }) => doc)?.doc ?? "");
    const summary = plainLinks(description.split("\n\n")[0]).replace(/\s+/g, " ") ||
      oneLine(overloads[0]?.signature ?? "");
    const room = columns - textWidth(label + padding);
    if (!summary || room < 10) return label;
    return label + padding + theme.paint("muted", truncateToWidth(escapeControls(summary), room));
  }).join("\n");
}

function signatureLines(signature: string, width: number): string[] {
  if (!signature) return [];
  const short = escapeControls(oneLine(signature));
  if (textWidth(short) <= width) return [short];
  return escapeControls(signature, "\n").split("\n").flatMap((line) => {
    const indent = line.startsWith("  ") ? "  " : "";
    return wrap(line, width, indent, `${indent}    `);
  });
}

function docBlocks(doc: string, theme: Theme, width: number): string[][] {
  const { description, tags } = parseJsDoc(escapeControls(doc.replaceAll("\t", "  "), "\n"));
  const shown = tags.filter(({ name }) => !HIDDEN_TAGS.has(name));
  const headingOf = ({ name }: Tag): string =>
    HEADINGS.get(name) ?? name[0].toUpperCase() + name.slice(1);
  const blocks = [wrapMarkdown(description, width, "  ")];
  for (const [heading, tags] of Map.groupBy(shown, headingOf)) {
    const isDeprecation = heading === "Deprecated";
    const label = (text: string): string =>
      `  ${theme.paint(isDeprecation ? "warning" : "heading", text)}`;
    const bodies = tags.map((tag) => tagLines(tag, heading, width));
    const block = (lines: string[]): string[] => {
      const fitsBeside = lines.length === 1 && heading !== "Example" &&
        textWidth(`${heading}:${lines[0]}`) <= width;
      if (fitsBeside) return [`${label(`${heading}:`)} ${lines[0].trim()}`];
      return [label(lines.length > 0 ? `${heading}:` : heading), ...lines];
    };
    if (heading === "Example") blocks.push(...bodies.map(block));
    else if (isDeprecation) blocks.unshift(block(bodies.flat()));
    else blocks.push(block(bodies.flat()));
  }
  return blocks;
}

function tagLines({ text }: Tag, heading: string, width: number): string[] {
  const indent = "    ";
  if (heading === "Example") {
    const lines = text.replace(/<\/?caption>/g, "").replace(/^\n+|\s+$/g, "").split("\n");
    if (lines.some(isFence)) return wrapMarkdown(lines.join("\n"), width, indent);
    return lines.map((line) => (indent + line).trimEnd());
  }
  const { type, rest } = splitType(text.trim());
  if (heading !== "Parameters" && heading !== "Type parameters") {
    const prose = [type && (rest ? `(${type})` : type), rest].filter(Boolean).join(" ");
    return prose ? wrapMarkdown(prose, width, indent) : [];
  }
  const [, name, about] = /^(\[.*?\](?=\s|$)|\S*)\s*(?:- )?(.*)$/s.exec(rest)!;
  const line = `${name}${type ? ` (${type})` : ""}${about && ` - ${plainLinks(about)}`}`;
  return wrap(line, width, indent, `${indent}  `);
}
