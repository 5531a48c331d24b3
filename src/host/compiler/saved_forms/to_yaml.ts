import { fillLines, LINE_WIDTH, quote } from "./quote.ts";
import {
  childrenOf,
  isNode,
  MAX_SIZE,
  tooLarge,
  type Tree,
  type TreeNode,
} from "../../../shared/value/tree.ts";
import { isOrdered, isPartial, markOrdered } from "../../../shared/value/marked.ts";
import { blockOf, inlineString, layOutString } from "./yaml_scalars.ts";

/** How to write YAML. */
export interface YamlOptions {
  /** Escape every character beyond ASCII. */
  asciiOnly?: boolean;
  /** Columns that the caller will put in front of each line. */
  margin?: number;
  /** What the items of a list are called in a path, where that is not their index. */
  itemNames?: Map<Tree[], string[]>;
}

/** A line of YAML, and the paths of the parts that start on it, outermost first. */
export interface YamlLine {
  text: string;
  paths: string[];
}

/** The YAML form of a tree, without a final line end. */
export function toYaml(tree: Tree, options: YamlOptions = {}): string {
  return toYamlLines(tree, options).map(({ text }) => text).join("\n");
}

/** The YAML form of a tree, line by line. */
export function toYamlLines(tree: Tree, options: YamlOptions): YamlLine[] {
  return new Writer(options).lines(tree);
}

/**
 * The YAML form laid out for a diff, not for reading back: one item to a line, nothing wrapped,
 * every multi-line string as a raw block, and each of `notes` as a comment beside its node.
 */
export function toDiffLines(tree: Tree, notes: Map<Tree, string> = new Map()): string[] {
  return new Writer({}, notes).lines(tree).map(({ text }) => text);
}

/** The key under which an object's `state` is written. */
export const STATE_KEY = "=";

const SPECIAL_NUMBERS = { NaN: ".nan", Infinity: ".inf", "-Infinity": "-.inf", "-0": "-0.0" };
const SYMBOL_TAGS = { unique: "!symbol", registered: "!symbol.for", known: "!symbol.known" };
const LONGEST_SIMPLE_KEY = 500;

class Writer {
  readonly #asciiOnly: boolean;
  readonly #margin: number;
  /** Present only when writing for a diff. */
  readonly #notes: Map<Tree, string> | undefined;
  readonly #itemNames: YamlOptions["itemNames"];
  readonly #lines: YamlLine[] = [];
  /** For each open collection, whether a cycle points to it. */
  readonly #anchored: boolean[] = [];
  #size = 0;
  #path = "";

  constructor(options: YamlOptions, notes?: Map<Tree, string>) {
    this.#asciiOnly = options.asciiOnly ?? false;
    this.#margin = options.margin ?? 0;
    this.#itemNames = options.itemNames;
    this.#notes = notes;
  }

  lines(tree: Tree): YamlLine[] {
    this.#write(tree, "", "");
    return this.#lines.filter(({ paths }) => paths.length > 0);
  }

  #part(step: unknown, tree: Tree, lead: string, indent: string, mayShareLine = true): void {
    const path = this.#path;
    this.#path += `/${step}`;
    this.#write(tree, lead, indent, mayShareLine);
    this.#path = path;
  }

  /** Writes a value after `lead` (a key or a dash). Its further lines start with `indent`. */
  #write(tree: Tree, lead: string, indent: string, mayShareLine = true): void {
    if (typeof tree === "string") return this.#string(tree, lead, indent || "  ");
    const scalar = this.#scalar(tree);
    if (scalar !== undefined) return this.#add(join(lead, scalar, this.#comment(tree)));
    const node = (isOrdered(tree) ? markOrdered(tree, false) : tree) as Tree[] | TreeNode;
    const ownTag = Array.isArray(node) ? "" : tagOf(node);
    // A node can have only one tag.
    if (ownTag && isOrdered(tree)) {
      this.#add(join(lead, "!ordered"));
      return this.#write(node, `${indent}${STATE_KEY}:`, `${indent}  `, false);
    }
    const tag = isOrdered(tree) ? "!ordered" : ownTag;
    const hasItems = Array.isArray(node) || node.kind === "set" || node.kind === "list";
    const items = hasItems ? childrenOf(node) : undefined;
    if (items && this.#numbers(items, join(lead, tag), indent)) return;

    const header = this.#lines.length;
    this.#add(lead);
    this.#anchored.push(false);
    const names = items && this.#itemNames?.get(items);
    items?.forEach((item, at) => this.#part(names?.[at] ?? at, item, `${indent}-`, `${indent}  `));
    if (!items) this.#pairs(node as TreeNode, indent);
    const anchor = this.#anchored.pop() ? `&ref${this.#anchored.length + 1}` : "";
    const empty = this.#lines.length > header + 1 ? "" : items ? "[]" : "{}";
    const marks = join(anchor, tag, empty, this.#comment(tree));
    const [own, next] = [this.#lines[header], this.#lines[header + 1]];
    if (marks || !mayShareLine) own.text = join(lead, marks);
    else {
      own.text = join(lead, next.text.slice(indent.length));
      own.paths.push(...next.paths.splice(0));
    }
  }

  #pairs(node: TreeNode, indent: string): void {
    const inner = `${indent}  `;
    if (node.kind === "object" && node.state !== undefined) {
      this.#part(STATE_KEY, node.state, `${indent}${STATE_KEY}:`, inner, false);
    }
    const pairs = node.kind === "object" ? node.fields : node.kind === "map" ? node.entries : [];
    for (const [key, value] of pairs) {
      const simple = isNode(key) ? undefined : this.#scalar(key);
      if (simple !== undefined && simple.length <= LONGEST_SIMPLE_KEY) {
        this.#part(simple, value, `${indent}${simple}:`, inner, false);
      } else {
        this.#write(key, `${indent}?`, inner);
        this.#write(value, `${indent}:`, inner);
      }
    }
  }

  /** Writes a list of numbers in brackets, many to a line. */
  #numbers(items: Tree[], lead: string, indent: string): boolean {
    if (this.#notes || items.length === 0 || items.some((n) => typeof n !== "number")) return false;
    const texts = items.map(String);
    const inline = items.length < LINE_WIDTH ? join(lead, `[${texts.join(", ")}]`) : undefined;
    if (inline && this.#margin + inline.length <= LINE_WIDTH) this.#add(inline);
    else {
      const inner = indent || "  ";
      this.#add(join(lead, "["));
      const lines = fillLines(texts, LINE_WIDTH - this.#margin - inner.length);
      lines.push(`${lines.pop()!.slice(0, -1)}]`);
      for (const line of lines) this.#add(inner + line);
    }
    return true;
  }

  #string(text: string, lead: string, indent: string): void {
    const room = LINE_WIDTH - this.#margin - lead.length - 1;
    const { head, body } = !this.#notes
      ? layOutString(text, room, this.#margin + indent.length, this.#asciiOnly)
      : /[^\n]\n+[^\n]/.test(text)
      ? blockOf(text)
      : { head: inlineString(text, false), body: [] };
    if (lead || head) this.#add(join(lead, head));
    for (const line of body) this.#add(line && indent + line);
  }

  /** The one-line form of a tree that is not a collection. */
  #scalar(tree: Tree): string | undefined {
    const text = (value: string): string => inlineString(value, this.#asciiOnly);
    if (typeof tree === "string") return text(tree);
    if (Array.isArray(tree)) return undefined;
    if (!isNode(tree)) return String(tree);
    switch (tree.kind) {
      case "undefined":
      case "hole":
        return `!${tree.kind}`;
      case "number":
        return SPECIAL_NUMBERS[tree.text];
      case "bigint":
        return `!bigint ${tree.text}`;
      case "symbol":
        return join(SYMBOL_TAGS[tree.scope], tree.text === undefined ? "" : text(tree.text));
      case "function":
      case "opaque":
        return `!${tree.kind} ${text(tree.name)}`;
      case "any":
        return join("!any", text(tree.name), tree.label ?? "");
      case "text":
        return `!${tree.name} ${text(tree.text)}`;
      case "match": {
        const pattern = tree.flags
          ? `/${tree.source}/${tree.flags}`
          : tree.source.replace(/\\./g, (pair, at) => pair === "\\/" && at > 0 ? "/" : pair);
        const written = text(pattern);
        // Single quotes spare a pattern's backslashes.
        const isTame = quote(pattern, this.#asciiOnly) === JSON.stringify(pattern) &&
          !/\p{Cc}|\p{Cs}/u.test(pattern);
        if (written === pattern || !isTame) return `!match ${written}`;
        return `!match '${pattern.replaceAll("'", "''")}'`;
      }
      case "near":
        return `!near [${tree.value}, ${tree.tolerance}]`;
      case "cycle": {
        const level = this.#anchored.length - tree.up;
        this.#anchored[level] = true;
        return `*ref${level + 1}`;
      }
      default:
        return undefined;
    }
  }

  #comment(tree: Tree): string {
    const note = this.#notes?.get(tree);
    return note ? `# ${note}` : "";
  }

  #add(line: string): void {
    // Roomier than the limit on a saved value, whose literal may be far shorter than its YAML.
    if ((this.#size += line.length + 1) > 8 * MAX_SIZE) throw tooLarge();
    this.#lines.push({ text: line, paths: [this.#path] });
  }
}

function tagOf(node: TreeNode): string {
  if (node.kind === "set") return "!Set";
  if (node.kind === "map") return "!Map";
  if (isPartial(node)) return "!partial";
  const name = "name" in node ? node.name : undefined;
  if (name === undefined) return "";
  const percent = (byte: number): string => `%${byte.toString(16).padStart(2, "0").toUpperCase()}`;
  const encode = (char: string): string =>
    Array.from(new TextEncoder().encode(char), percent).join("");
  return `!${name.replace(/[^\w$.:-]|:$/gu, encode)}`;
}

function join(...parts: string[]): string {
  let line = "";
  for (const part of parts) if (part) line = line ? `${line} ${part}` : part;
  return line;
}
