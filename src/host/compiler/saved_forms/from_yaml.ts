import {
  type Event,
  EVENT_ID,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  YAMLException,
} from "./yaml_package.ts";
import { messageOf, UserError } from "../../../shared/base/errors.ts";
import { STATE_KEY } from "./to_yaml.ts";
import {
  type Entry,
  MAX_SIZE,
  MAX_TREE_DEPTH,
  tooDeep,
  tooLarge,
  type Tree,
} from "../../../shared/value/tree.ts";
import * as tags from "./yaml_tags.ts";

/**
 * Reads a YAML document, which may be indented as a whole. Throws a `UserError` that names the
 * line, counting the text's first as 1.
 */
export function fromYaml(text: string): Tree {
  if (text.length > 2 * MAX_SIZE) throw tooLarge();
  const source = dedent(text);
  let events: Event[];
  try {
    events = parseEvents(source, { maxDepth: MAX_TREE_DEPTH + 10 });
  } catch (error) {
    if (!(error instanceof YAMLException) || /maxDepth/.test(error.reason)) throw tooDeep();
    throw badYaml(error.mark?.line ?? 0, error.reason);
  }
  return new Reader(source, events).document();
}

function badYaml(lineIndex: number, reason: string): UserError {
  return new UserError(`Bad YAML on its line ${lineIndex + 1}: ${reason.replace(/\.$/, "")}.`);
}

function dedent(text: string): string {
  const lines = text.split(/\r\n?|\n/);
  let margin: string | undefined;
  for (const line of lines) {
    const start = line.search(/[^ \t]/);
    if (start < 0) continue;
    margin ??= line.slice(0, start);
    while (!line.startsWith(margin)) margin = margin.slice(0, -1);
  }
  if (/^[ \t]*$/.test(lines.at(-1)!)) lines.pop();
  return lines.map((line) => `${line.slice(margin?.length)}\n`).join("");
}

/** What an anchor names. It has no `tree` while its collection is still being read. */
interface Anchor {
  level: number;
  tree?: Tree;
  size?: number;
  height?: number;
  /** Whether a cycle inside it points outside it, so that it cannot be moved. */
  hasOuterCycle?: boolean;
}

class Reader {
  readonly #anchors = new Map<string, Anchor>();
  #next = 1;
  #position = 0;
  #size = 0;
  #deepest = 0;
  /** The outermost level that a cycle in the current node points to. */
  #outermost = Infinity;

  constructor(private readonly source: string, private readonly events: Event[]) {}

  document(): Tree {
    try {
      if (this.events.length === 0) throw new UserError("it is empty");
      const tree = this.#node(0);
      if (this.#next + 1 < this.events.length) throw new UserError("it has several documents");
      if (tags.isHole(tree)) throw tags.misplacedHole();
      return tree;
    } catch (error) {
      const line = this.source.slice(0, this.#position).split("\n").length - 1;
      throw badYaml(line, messageOf(error));
    }
  }

  #node(level: number): Tree {
    const event = this.events[this.#next++];
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return null;
    const { anchorStart, anchorEnd } = event;
    const name = anchorStart < 0 ? undefined : this.source.slice(anchorStart, anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      this.#position = anchorStart;
      return this.#alias(name!, level);
    }
    const start = event.type === EVENT_ID.SCALAR ? event.valueStart : event.start;
    const position = event.tagStart >= 0 ? event.tagStart : start >= 0 ? start : this.#position;
    this.#position = position;
    const tag = event.tagStart < 0 ? undefined : this.#tag(event.tagStart, event.tagEnd);
    const anchor: Anchor = { level };
    if (name !== undefined) this.#anchors.set(name, anchor);
    const size = this.#size, deepest = this.#deepest, outermost = this.#outermost;
    this.#deepest = 0;
    this.#outermost = Infinity;
    this.#grow(2, level);

    let tree: Tree;
    if (event.type === EVENT_ID.SCALAR) tree = this.#scalar(event, tag);
    else if (event.type === EVENT_ID.MAPPING) tree = this.#mapping(tag, level, position);
    else {
      const items: Tree[] = [];
      while (!this.#atEnd()) items.push(this.#node(level + 1));
      this.#position = position;
      tree = tags.taggedList(tag, items);
    }

    if (name !== undefined) {
      anchor.tree = tree;
      anchor.size = this.#size - size;
      anchor.height = this.#deepest - level;
      anchor.hasOuterCycle = this.#outermost < level;
    }
    this.#deepest = Math.max(deepest, this.#deepest);
    this.#outermost = Math.min(outermost, this.#outermost);
    return tree;
  }

  #scalar(event: ScalarEvent, tag: string | undefined): Tree {
    const text = getScalarValue(this.source, event);
    const isPlain = event.style === SCALAR_STYLE.PLAIN;
    this.#grow(text.length, 0);
    if (tag !== undefined) return tags.taggedScalar(tag, isPlain && !text ? undefined : text);
    return isPlain ? tags.plainScalar(text) : text;
  }

  #mapping(tag: string | undefined, level: number, position: number): Tree {
    const entries: Entry[] = [];
    const seen = new Set<Tree>();
    let state: Tree | undefined;
    while (!this.#atEnd()) {
      const event = this.events[this.#next];
      let key = this.#node(level + 1);
      const isBare = event.type === EVENT_ID.SCALAR && event.tagStart < 0 &&
        event.style === SCALAR_STYLE.PLAIN;
      const bare = isBare ? getScalarValue(this.source, event) : undefined;
      if (bare === STATE_KEY && tag !== undefined && state === undefined) {
        // What stands under `!ordered` is no level of the value.
        state = this.#node(tag === "ordered" ? level : level + 1);
        continue;
      }
      // An object's keys are strings, even where they look like numbers.
      if (bare !== undefined && (tag !== "Map" || state !== undefined)) key = bare;
      if (typeof key !== "object" && seen.has(key)) {
        throw new UserError(`the key ${key} is repeated`);
      }
      seen.add(key);
      entries.push([key, this.#node(level + 1)]);
    }
    this.#position = position;
    return tags.taggedMapping(tag, entries, state);
  }

  #alias(name: string, level: number): Tree {
    const anchor = this.#anchors.get(name);
    if (!anchor) throw new UserError(`no anchor &${name} comes before *${name}`);
    if (anchor.tree === undefined) {
      this.#outermost = Math.min(this.#outermost, anchor.level);
      this.#grow(2, level);
      return { kind: "cycle", up: level - anchor.level };
    }
    if (anchor.hasOuterCycle) {
      throw new UserError(`*${name} repeats part of a cycle; write that part out`);
    }
    this.#grow(anchor.size!, level + anchor.height!);
    return anchor.tree;
  }

  #tag(start: number, end: number): string {
    const written = this.source.slice(start + 1, end);
    if (written === "") return "!str";
    if (written.startsWith("<")) throw new UserError(`unknown tag !${written}`);
    try {
      return decodeURIComponent(written);
    } catch {
      throw new UserError(`the tag !${written} has a bad % escape`);
    }
  }

  #atEnd(): boolean {
    const isEnd = this.events[this.#next].type === EVENT_ID.POP;
    if (isEnd) this.#next++;
    return isEnd;
  }

  #grow(bytes: number, depth: number): void {
    if ((this.#size += bytes) > 2 * MAX_SIZE) throw tooLarge();
    if (depth > MAX_TREE_DEPTH) throw tooDeep();
    this.#deepest = Math.max(this.#deepest, depth);
  }
}
