// React elements and DOM nodes as indented markup. Different values must give different markup, so
// text is quoted as JSON unless it is unambiguous without quotes.
import { currentFormat } from "../formats.ts";
import { className, prototypesOf } from "../classes.ts";
import type { Foreign, ShortForm } from "./form.ts";

interface ReactElement {
  type: unknown;
  key: unknown;
  props: Record<string, unknown>;
}

/** The members of a DOM node that are read, in whichever implementation. */
interface DomNode {
  nodeType: number;
  nodeName: string;
  localName: string;
  data: string;
  attributes: ArrayLike<{ name: string; value: string }>;
  childNodes: ArrayLike<DomNode>;
  content?: DomNode;
  shadowRoot?: DomNode;
  [property: string]: unknown;
}

const ELEMENT_TYPES = ["react.element", "react.transitional.element"].map(Symbol.for);
const [ELEMENT, TEXT, CDATA, COMMENT, DOCTYPE] = [1, 3, 4, 8, 10];
const WIDTH = 76;
const json = JSON.stringify;

/** Whether a value is what JSX makes. */
function isReactElement(value: unknown): value is ReactElement {
  return typeof value === "object" && value !== null && "$$typeof" in value &&
    ELEMENT_TYPES.includes(value.$$typeof as symbol) && "props" in value;
}

/** Whether a value is a node of a DOM. */
function isDomNode(value: object): value is DomNode {
  const node = value as DomNode;
  return "nodeType" in value && typeof node.cloneNode === "function" &&
    typeof node.nodeType === "number" && typeof node.nodeName === "string";
}

function textLine(text: string): string {
  return /^[^\s<>{}](?:[^<>{}\p{C}]*[^\s<>{}])?$/u.test(text) ? text : `{${json(text)}}`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function tagLines(name: string, attributes: string[], children: string[]): string[] {
  const end = children.length > 0 ? ">" : " />";
  const head = `<${[name, ...attributes].join(" ")}${end}`;
  const open = head.length <= WIDTH ? [head] : [`<${name}`, ...indented(attributes), end.trim()];
  return children.length > 0 ? [...open, ...indented(children), `</${name}>`] : open;
}

function attributeName(name: string): string {
  return /^[\w$:@-]+$/.test(name) ? name : json(name);
}

/** Markup is saved as a block, which needs a line end. */
function joined(lines: string[]): string {
  return lines.length > 1 ? `${lines.join("\n")}\n` : lines[0];
}

class ReactWriter {
  /** The values that markup cannot express. Each is written `{$1}`, and saved under that name. */
  readonly fields: Record<string, unknown> = {};
  #count = 0;

  lines({ type, key, props }: ReactElement): string[] {
    const { children, ...rest } = props;
    const attributes = Object.entries(key === null || key === undefined ? rest : { ...rest, key })
      .sort(([a], [b]) => a < b ? -1 : 1)
      .map(([name, value]) =>
        `${attributeName(name)}=${typeof value === "string" ? json(value) : this.#braced(value)}`
      );
    // One child in a list is not the same as that child, so such a list stays a value.
    const list = Array.isArray(children) && children.length > 1 ? children : [children];
    const inner = "children" in props ? list.flatMap((child) => this.#child(child)) : [];
    return tagLines(this.#name(type), attributes, inner);
  }

  #child(child: unknown): string[] {
    if (typeof child === "string") return [textLine(child)];
    if (isReactElement(child)) return this.lines(child);
    if (!Array.isArray(child) || child.length === 0) return [this.#braced(child)];
    return ["{[", ...indented(child.flatMap((each) => this.#child(each))), "]}"];
  }

  #name(type: unknown): string {
    if (typeof type === "string") return /^[a-z][\w:-]*$/.test(type) ? type : json(type);
    if (typeof type === "symbol") {
      const capitalized = (_: string, first: string): string => `React.${first.toUpperCase()}`;
      return String(type.description).replace(/^react\.(.)/, capitalized);
    }
    const { displayName, name, render, type: inner } = Object(type);
    const given = displayName || name;
    if (typeof given === "string" && given) return /^[A-Z]/.test(given) ? given : `{${given}}`;
    return render || inner ? this.#name(render ?? inner) : "{anonymous}";
  }

  #braced(value: unknown): string {
    if (typeof value === "function") return `{function ${value.name}}`.replace(" }", "}");
    const isSimple = value === null || ["boolean", "undefined", "number"].includes(typeof value);
    if (isSimple && !Object.is(value, -0)) return `{${value}}`;
    const name = `$${++this.#count}`;
    this.fields[name] = value;
    return `{${name}}`;
  }
}

/** An element as JSX, with its components by name and not rendered. */
export function reactElement(element: object): ShortForm | undefined {
  if (!isReactElement(element)) return undefined;
  const writer = new ReactWriter();
  const state = joined(writer.lines(element));
  const notes = state.includes("<{anonymous}")
    ? ["Components with no name are not told apart: set their displayName, or render them."]
    : [];
  return { name: "ReactElement", state, fields: writer.fields, notes };
}

/** What has been typed or chosen in a control, which no attribute shows. */
function controlState(node: DomNode, attributes: Map<string, string>): string[] {
  const { localName: name, value, checked, selected, type, textContent } = node;
  const initial = name === "textarea"
    ? textContent
    : attributes.get("value") ?? (type === "checkbox" || type === "radio" ? "on" : "");
  return Object.entries({
    value: (name === "input" || name === "textarea") && value !== initial ? value : undefined,
    checked: name === "input" && checked !== attributes.has("checked") ? checked : undefined,
    selected: name === "option" && selected !== attributes.has("selected") ? selected : undefined,
  }).filter(([, state]) => state !== undefined).map(([key, state]) => `.${key}=${json(state)}`);
}

/** React makes a text node of each part of `Clicked {n}`. They are one text to a reader. */
function childLines(parent: DomNode): string[] {
  const nodes: (DomNode | string)[] = [];
  for (const node of Array.from(parent.childNodes ?? [])) {
    if (node.nodeType !== TEXT || currentFormat() < 3) nodes.push(node);
    else nodes.push((typeof nodes.at(-1) === "string" ? nodes.pop() : "") + node.data);
  }
  return nodes.flatMap((node) => typeof node === "string" ? textLine(node) : domLines(node));
}

function domLines(node: DomNode): string[] {
  const { nodeType, nodeName } = node;
  if (nodeType === TEXT || nodeType === CDATA) return [textLine(node.data)];
  if (nodeType === COMMENT) return [`<!--${json(node.data).slice(1, -1)}-->`];
  if (nodeType === DOCTYPE) return [`<!DOCTYPE ${node.name}>`];
  const holder = node.localName === "template" ? node.content ?? node : node;
  const children = childLines(holder);
  if (nodeType !== ELEMENT) {
    const own = node.nodeValue ?? node.value;
    const name = nodeName || `#${node.name ?? "node"}`;
    return tagLines(name, [], typeof own === "string" ? [textLine(own)] : children);
  }
  const attributes = new Map(Array.from(node.attributes, ({ name, value }) => [name, value]));
  const written = [...attributes].map(([name, value]) => `${attributeName(name)}=${json(value)}`);
  const shadow = node.shadowRoot ? tagLines("#shadow-root", [], childLines(node.shadowRoot)) : [];
  const shown = [...written.sort(), ...controlState(node, attributes)];
  const lines = tagLines(node.localName, shown, [...shadow, ...children]);
  const isShortText = lines.length === 3 && children.length === 1 && !children[0].startsWith("<");
  const line = isShortText && currentFormat() >= 3 && lines[0] + children[0] + lines[2];
  return line && line.length <= WIDTH ? [line] : lines;
}

const listed = (list: Foreign): Foreign[] => Array.from(list as ArrayLike<Foreign>);

/** What the parts of an element hold, by class. A DOM keeps that behind symbols and proxies. */
const PARTS = new Map<string, (part: Foreign) => unknown>(Object.entries({
  DOMTokenList: listed,
  DOMStringMap: (data) => ({ ...data }),
  NamedNodeMap: (map) => Object.fromEntries(listed(map).map(({ name, value }) => [name, value])),
  CSSStyleDeclaration: (style) =>
    Object.fromEntries(
      listed(style).map((name) => [
        name,
        style.getPropertyValue(name) + (style.getPropertyPriority(name) ? " !important" : ""),
      ]),
    ),
}));

/** Whether a value's class is that of a node, a list of nodes, or a part of an element. */
export function isOfDomClass(value: object): boolean {
  return prototypesOf(value).map(className)
    .some((name) => PARTS.has(name) || /^(Node|NodeList|HTMLCollection)$/.test(name));
}

/** An element's classes, data, attributes or style. */
function domPart(value: object): ShortForm | undefined {
  const name = prototypesOf(value).map(className).find((each) => PARTS.has(each));
  return name ? { name, state: PARTS.get(name)!(value) } : undefined;
}

/** A node and all that is in it, a list of nodes, or a part of an element. */
export function domForm(value: object): ShortForm | undefined {
  if (isDomNode(value)) return { state: joined(domLines(value)) };
  const isList = (each: object): boolean => /^(NodeList|HTMLCollection)$/.test(className(each));
  if (prototypesOf(value).some(isList)) return { state: listed(value) };
  if (currentFormat() >= 3) return domPart(value);
}
