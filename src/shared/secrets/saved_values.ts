// Keeps secrets out of the values and texts that are saved or shown, and puts them back to compare.
import { escapeRegExp } from "../base/text.ts";
import { matches } from "../value/matches.ts";
import { hasPart, isNode, isObjectNode, mapChildren, type Tree } from "../value/tree.ts";
import { environment } from "./find_secrets.ts";
import { REFERENCE_START, revealSecrets, secretHider } from "./references.ts";

const HEADER = "(?:proxy-)?authorization|(?:set-)?cookie|x-api-key";
const HEADER_NAME = new RegExp(`^(?:${HEADER})$`, "i");
const HEADER_IN_TEXT = new RegExp(`\\b(${HEADER})(["']?: *(?:\\[\\s*)?["']?)([^"'\\r\\n]+)`, "gi");
const SCHEME = /^(basic|bearer|digest|token|negotiate|ntlm|apikey|aws4-\S+) (?=\S)/i;
const COOKIE_VALUE =
  /(?<=(?:^|[;,] ?)(?!(?:path|domain|max-age|expires|samesite)=)[^\s=;,]+=)[^;]+/gi;
/** Marks the credentials in a text. No other text is changed while it is there. */
const GAP = "\0credentials\0";

/** A header's value, with a gap for each credential that is not a variable's. */
function withGaps(name: string, value: string): string {
  const gap = (part: string): string => /^<secret:[^>]+>$/.test(part) ? part : GAP;
  if (/cookie/i.test(name)) return value.replace(COOKIE_VALUE, gap);
  const scheme = SCHEME.exec(value)?.[0] ?? "";
  return scheme || /^\S{16,}$/.test(value) ? scheme + gap(value.slice(scheme.length)) : value;
}

function withHeaderGaps(text: string): string {
  return text.replace(
    HEADER_IN_TEXT,
    (_, name, colon, value) => name + colon + withGaps(name, value),
  );
}

/** A message, or what code has printed, as a report may show it. */
export function hideInMessage(text: string, hide = secretHider()): string {
  return withHeaderGaps(hide(text)).replaceAll(GAP, "<hidden>");
}

/** Whether an object is a copy of the environment, such as the `env` option of a process. */
function isEnvironment(fields: Tree[][], variables: Record<string, string>): boolean {
  const shared = fields.filter(([name, value]) => variables[name as string] === value).length;
  return shared >= Math.max(3, Object.keys(variables).length / 2);
}

/**
 * A value as it may be saved or shown. A variable's secret becomes a reference. Other credentials in
 * headers, and a copy of the environment, become placeholders, unless `saved` has them already.
 */
export function hideInValue(value: Tree, saved: Tree = null): { tree: Tree; notes: string[] } {
  const hide = secretHider(), variables = environment(), notes = new Set<string>();
  const written = new Set<Tree>();
  hasPart(saved, (part) => !written.add(part));
  const text = (plain: string, header?: string): Tree => {
    const hidden = hide(plain);
    if (written.has(hidden)) return hidden;
    const parts = (header ? withGaps(header, hidden) : withHeaderGaps(hidden)).split(GAP);
    if (parts.length === 1) return hidden;
    notes.add("The credentials in an Authorization or Cookie header are not saved or compared.");
    // A cookie's value ends at a semicolon, so that an attribute added after it is a diff.
    const source = parts.map(escapeRegExp)
      .reduce((start, part) => `${start}${start.endsWith("=") ? "[^;]+" : ".+"}${part}`);
    return { kind: "match", source: `^${source}$`, flags: "" };
  };
  const walk = (tree: Tree, header?: string): Tree => {
    if (typeof tree === "string") return text(tree, header);
    if (Array.isArray(tree)) {
      // A header's name comes just before its value, in a field, an entry or a flat list.
      return tree.map((item, at) => {
        const before = tree[at - 1];
        return walk(item, typeof before === "string" && HEADER_NAME.test(before) ? before : header);
      });
    }
    if (isNode(tree) && tree.kind === "text") return { ...tree, text: hide(tree.text) };
    if (isNode(tree) && tree.kind === "opaque") return { ...tree, name: hide(tree.name) };
    if (!isObjectNode(tree)) return mapChildren(tree, walk);
    const isCopy = isEnvironment(tree.fields, variables);
    const fields = tree.fields
      .filter(([key, own]) => !isCopy || variables[key as string] !== own || written.has(key))
      .map(([key, own]): typeof tree.fields[0] => [
        typeof key === "string" ? hide(key) : key,
        walk(own, typeof key === "string" && HEADER_NAME.test(key) ? key : undefined),
      ]);
    if (!isCopy) return { ...tree, fields, ..."state" in tree && { state: walk(tree.state!) } };
    notes.add("The variables in a copy of the environment are not saved or compared.");
    return fields.length > 0
      ? { kind: "object", partial: true, fields }
      : { kind: "any", name: "Object" };
  };
  return { tree: walk(value), notes: [...notes] };
}

function changeTexts(tree: Tree, change: (text: string, isPattern?: boolean) => string): Tree {
  if (typeof tree === "string") return change(tree);
  if (isNode(tree) && tree.kind === "text") return { ...tree, text: change(tree.text) };
  if (isNode(tree) && tree.kind === "opaque") return { ...tree, name: change(tree.name) };
  if (isNode(tree) && tree.kind === "match") return { ...tree, source: change(tree.source, true) };
  return mapChildren(tree, (part) => changeTexts(part, change));
}

function hasReference(tree: Tree): boolean {
  const text = isNode(tree) ? Object(tree).text ?? Object(tree).source ?? Object(tree).name : tree;
  return typeof text === "string" && text.includes(REFERENCE_START);
}

/** A saved value, with each secret in place of its reference. */
export function revealInValue(saved: Tree, actual: Tree): Tree {
  if (!hasPart(saved, hasReference)) return saved;
  try {
    return changeTexts(
      saved,
      (text, isPattern) => revealSecrets(text, isPattern ? escapeRegExp : undefined),
    );
  } catch (error) {
    // With no such variable, it may be plain text, or come from a recorded response.
    if (matches(saved, actual)) return saved;
    throw error;
  }
}

/** A saved value as a diff may show it: it may hold references, and secrets that were typed in. */
export function hideInSaved(saved: Tree): Tree {
  const hide = secretHider();
  return changeTexts(
    saved,
    (text) => text.split(/(<secret:[^>]*>)/).map((part, at) => at % 2 ? part : hide(part)).join(""),
  );
}
