import { messageOf, UserError } from "../../shared/base/errors.ts";
import { type AstNode, skipTrivia } from "../compiler/syntax/ast.ts";
import { literalValue } from "../compiler/literal_value.ts";
import { shownPath } from "../../shared/base/paths.ts";
import { editLockedFile } from "../os/locked_file.ts";
import { type ConfigOutline, outlineConfig } from "./default_export.ts";
import { readHistoryBlock } from "./history_block.ts";
import { requireRcPath } from "./init_config.ts";
import { settingSource } from "./setting_source.ts";
import { CODE_KEYS, type Settings } from "../../shared/settings/settings.ts";
import type { TextFile } from "../os/text_file.ts";

type Span = { start: number; end: number };

function splice(source: string, { start, end }: Span, text: string): string {
  return source.slice(0, start) + text + source.slice(end);
}

/** The indentation before an offset, if nothing else stands before it on its line. */
function indentBefore(source: string, offset: number): string | undefined {
  let start = offset;
  while (source[start - 1] === " " || source[start - 1] === "\t") start--;
  return /[\r\n]/.test(source[start - 1] ?? "") ? source.slice(start, offset) : undefined;
}

/** Adds a last member in the object's own layout. */
function addMember(source: string, object: AstNode, text: string, lineEnd: string): string {
  const members = object.properties as AstNode[];
  const insert = (start: number, added: string): string =>
    source = splice(source, { start, end: start }, added);
  const last = members.at(-1);
  const close = object.end - 1;
  const needsComma = last !== undefined && source[skipTrivia(source, last.end)] !== ",";
  const outer = indentBefore(source, close);
  if (outer !== undefined) {
    const indent = members.map(({ start }) => indentBefore(source, start)).find(Boolean) ??
      `${outer}  `;
    insert(close - outer.length, `${indent}${text}${needsComma ? "" : ","}${lineEnd}`);
  } else if (last) insert(source.slice(0, close).trimEnd().length, ` ${text}`);
  else insert(close, `${lineEnd}  ${text},${lineEnd}`);
  return needsComma ? insert(last.end, ",") : source;
}

function outlineOrRefuse(source: string, path: string): ConfigOutline {
  try {
    return outlineConfig(source, path);
  } catch (error) {
    throw new UserError(`Cannot save the settings until this is fixed: ${messageOf(error)}`);
  }
}

function setKey(source: string, [key, value]: [string, unknown], file: TextFile): string {
  const { path, lineEnd } = file;
  const { hasDefault, object, members } = outlineOrRefuse(source, path);
  const valueText = settingSource(value);
  const text = `${key}: ${valueText}`;
  if (!hasDefault) {
    if (value === undefined) return source;
    const gap = /(^|[\r\n])$/.test(source) ? "" : lineEnd;
    return `${source}${gap}export default {${lineEnd}  ${text},${lineEnd}};${lineEnd}`;
  }
  if (!object) {
    const reason = `the default export of ${shownPath(path)} is not an object literal`;
    throw new UserError(`Cannot save the settings: ${reason}. Add this yourself: ${text}`);
  }
  // A later spread could override the key, and then the new value has to go after it.
  const member = members.findLast(({ name }) => name === key || name === undefined);
  if (!member && value === undefined) return source;
  if (member?.name !== key) {
    const shadowed = members.find(({ name }) => name === key);
    const added = addMember(source, object, text, lineEnd);
    if (!shadowed) return added;
    const { start, end } = shadowed.node;
    return splice(added, { start, end: skipTrivia(added, end) + 1 }, "");
  }
  const { node } = member;
  if (node.shorthand || node.method || node.kind !== "init") return splice(source, node, text);
  const isSame = settingSource(literalValue(member.value)) === valueText;
  return isSame ? source : splice(source, member.value, valueText);
}

/** Writes settings into the config file's default export, and keeps every other byte. */
export function saveConfig(rcPath: string, changed: Partial<Settings>): void {
  const changes = Object.entries(changed);
  const codeKey = changes.find(([key]) => CODE_KEYS.includes(key))?.[0];
  if (codeKey) throw new UserError(`Cannot save ${codeKey}: write it in the config file yourself`);
  if (changes.length === 0) return;
  editLockedFile(requireRcPath(rcPath), (file) => {
    const { tailStart } = readHistoryBlock(file.text);
    const before = file.text.slice(0, tailStart);
    const after = changes.reduce((source, change) => setKey(source, change, file), before);
    outlineOrRefuse(after, rcPath);
    file.write(after + file.text.slice(tailStart));
  });
}
