import { UserError } from "../../../shared/base/errors.ts";
import { BOX_CLASSES, BUILTIN_CLASSES, ERROR_CLASSES } from "../../../shared/value/classes.ts";
import { fromTree } from "../../../shared/value/from_tree.ts";
import { type Code, group, surround } from "./layout.ts";
import { matches } from "../../../shared/value/matches.ts";
import { type Field, isNode, type ObjectNode, type Tree } from "../../../shared/value/tree.ts";
import { isOrdered, markOrdered } from "../../../shared/value/marked.ts";
import { escapeInvisible, escapeTemplate, isVisible, quoteLike } from "./quote.ts";
import { toTree } from "../../../shared/value/to_tree.ts";

/** Where a saved value will stand. */
export interface SourceOptions {
  /** What the statement's own line is indented by. */
  indent?: string;
  /** Whether the user has declared this name, so that it no longer means the global. */
  isShadowed?: (globalName: string) => boolean;
  /** Escape every character beyond ASCII. */
  asciiOnly?: boolean;
  /** Writes a part that has no literal. Without this, the whole value then has none. */
  otherwise?: (part: Tree, write: (part: Tree) => Code) => Code;
}

/** An expression that gives this value, or `undefined` if none would read back equal. */
export function literalOf(tree: Tree, options: SourceOptions): Code | undefined {
  try {
    return new LiteralWriter(options).write(tree);
  } catch (error) {
    if (error instanceof NoLiteral) return undefined;
    throw error;
  }
}

class NoLiteral extends Error {}

const SHORT_STRING = 40;
/** A parser runs out of stack on a literal that nests far deeper than this. YAML does not. */
const MAX_NESTING = 150;

class LiteralWriter {
  #nesting = 0;

  constructor(readonly options: SourceOptions) {}

  write(tree: Tree): Code {
    try {
      if (++this.#nesting > MAX_NESTING) throw new NoLiteral();
      return this.#code(tree);
    } catch (error) {
      if (!(error instanceof NoLiteral) || !this.options.otherwise) throw error;
      return this.options.otherwise(tree, (part) => this.write(part));
    } finally {
      this.#nesting--;
    }
  }

  #code(tree: Tree): Code {
    if (typeof tree === "string") return this.#string(tree, this.#nesting === 1);
    if (Array.isArray(tree)) return this.#array(tree);
    if (!isNode(tree)) return String(tree);
    if (isOrdered(tree)) return this.#call("_ordered", this.write(markOrdered(tree, false)));
    switch (tree.kind) {
      case "hole":
        return "";
      case "undefined":
        return this.#global("undefined");
      case "number":
        if (tree.text !== "-0") this.#global(tree.text.replace("-", ""));
        return tree.text;
      case "bigint":
        return `${tree.text}n`;
      case "symbol":
        if (tree.scope === "unique") throw new NoLiteral();
        return this.#global("Symbol") +
          (tree.scope === "known" ? `.${tree.text}` : `.for(${this.#quote(tree.text!)})`);
      case "text":
        requireRebuildable(tree);
        return this.#text(tree.name, tree.text);
      case "list":
        requireRebuildable(tree);
        return this.#list(tree.name, tree.items);
      case "set":
        return this.#construct("Set", tree.members);
      case "map":
        return this.#construct("Map", tree.entries);
      case "object":
        if (tree.partial) return this.#call("_partial", this.#fields(tree.fields));
        if (tree.state !== undefined) throw new NoLiteral();
        return tree.name === undefined ? this.#fields(tree.fields) : this.#error(tree);
      case "any":
        // A class of the user's may not be in scope where the test stands.
        if (!BUILTIN_CLASSES.has(tree.name)) throw new NoLiteral();
        return this.#call(
          "_any",
          this.#global(tree.name) + (tree.label ? `, "${tree.label}"` : ""),
        );
      case "match":
        return this.#call("_match", this.#regExp(tree.source, tree.flags));
      case "near":
        return this.#call("_near", `${tree.value}, ${tree.tolerance}`);
      default:
        throw new NoLiteral();
    }
  }

  #string(text: string, isTop: boolean): string {
    const isProse = /[^\n]\n+[^\n]/.test(text) && (isTop || text.length > SHORT_STRING);
    if (!isProse) return this.#quote(text);
    // Editors trim a space at the end of a line.
    const lines = escapeTemplate(text).split("\n")
      .map((line) => escapeInvisible(line, this.options.asciiOnly));
    return `\`${lines.join("\n").replaceAll(" \n", "\\x20\n")}\``;
  }

  #array(items: Tree[]): Code {
    return group("[", items.map((item) => this.write(item)), "]");
  }

  #fields(fields: Field[]): Code {
    const parts = fields.map(([key, value]) => surround(`${this.#key(key)}: `, this.write(value)));
    return group("{", parts, "}");
  }

  #key(key: Field[0]): string {
    if (typeof key !== "string") return `[${this.write(key)}]`;
    // Only a computed key makes a property of this name, and not a prototype.
    if (key === "__proto__") return '["__proto__"]';
    return /^(?:[A-Za-z_$][\w$]*|0|[1-9]\d{0,14})$/.test(key) ? key : this.#quote(key);
  }

  #error({ name = "", fields }: ObjectNode): Code {
    const field = (wanted: string): Tree | undefined => fields.find(([key]) => key === wanted)?.[1];
    const message = field("message");
    const rest = fields.filter(([key]) => key !== "name" && key !== "message");
    const isStandard = ERROR_CLASSES.has(name) && name !== "AggregateError" &&
      field("name") === name && rest.every(([key]) => key === "cause");
    if (!isStandard || typeof message !== "string") throw new NoLiteral();
    const start = `new ${this.#global(name)}(${this.#quote(message)}`;
    return rest.length ? surround(`${start}, `, this.#fields(rest), ")") : `${start})`;
  }

  #text(name: string, text: string): Code {
    if (name === "RegExp") {
      const end = text.lastIndexOf("/");
      return this.#regExp(text.slice(1, end), text.slice(end + 1));
    }
    const type = this.#global(name);
    return name.startsWith("Temporal.")
      ? `${type}.from(${this.#quote(text)})`
      : `new ${type}(${this.#quote(text)})`;
  }

  #list(name: string, items: Tree[]): Code {
    if (BOX_CLASSES.has(name)) return this.#call("Object", this.write(items[0]));
    if (name === "SharedArrayBuffer") throw new NoLiteral();
    if (name !== "ArrayBuffer" && name !== "DataView") return this.#construct(name, items);
    const buffer = surround("", this.#construct("Uint8Array", items), ".buffer");
    return name === "DataView" ? surround(`new ${this.#global(name)}(`, buffer, ")") : buffer;
  }

  #call(name: string, argument: Code): Code {
    return surround(`${this.#global(name)}(`, argument, ")");
  }

  #construct(name: string, items: Tree[]): Code {
    const start = `new ${this.#global(name)}(`;
    return items.length ? surround(start, this.#array(items), ")") : `${start})`;
  }

  #regExp(source: string, flags: string): string {
    if (isVisible(source, this.options.asciiOnly) && !flags.includes("v")) {
      return `/${source}/${flags}`;
    }
    const rest = flags ? `, "${flags}"` : "";
    return `new ${this.#global("RegExp")}(${this.#quote(source)}${rest})`;
  }

  #quote(text: string): string {
    const mark = text.includes('"') && !text.includes("'") ? "'" : '"';
    return quoteLike(mark, text, this.options.asciiOnly);
  }

  #global(name: string): string {
    if (this.options.isShadowed?.(name.split(".")[0])) throw new NoLiteral();
    return name;
  }
}

/** Throws `NoLiteral` unless the built-in's constructor gives back exactly this content. */
function requireRebuildable(tree: Tree): void {
  try {
    if (matches(tree, toTree(fromTree(tree)).tree)) return;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  throw new NoLiteral();
}
