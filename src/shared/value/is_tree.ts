import { LIST_CLASSES, TEXT_CLASSES } from "./classes.ts";
import { ID_LABEL, MAX_TREE_DEPTH, type Tree } from "./tree.ts";

/** Whether untrusted data is a well-formed tree, which every function here can safely take. */
export function isTree(data: unknown): data is Tree {
  return check(data, 0, 0);
}

type Data = Record<string, unknown>;

const KEYS = new Map(
  Object.entries({
    undefined: "",
    hole: "",
    number: "text",
    bigint: "text",
    symbol: "scope text id",
    function: "name id",
    opaque: "name id",
    text: "name text",
    list: "name items",
    set: "members ordered",
    map: "entries ordered",
    object: "name id parents state fields ordered partial",
    cycle: "up",
    any: "name id label hasWrongId",
    match: "source flags hasWrongId",
    near: "value tolerance",
  }).map(([kind, keys]) => [kind, new Set(`kind ${keys}`.trim().split(" "))]),
);

const isData = (data: unknown): data is Data => typeof data === "object" && data !== null;
const isText = (data: unknown): data is string => typeof data === "string";
const isName = (data: unknown): boolean => isText(data) && data !== "" && data.isWellFormed();
const isPlainNumber = (data: unknown): boolean => Number.isFinite(data) && !Object.is(data, -0);
const isIdentity = (data: unknown): boolean => data === undefined || Number.isInteger(data);
const isPair = (data: unknown): data is unknown[] => Array.isArray(data) && data.length === 2;

function all(data: unknown, test: (item: unknown) => boolean): boolean {
  if (!Array.isArray(data)) return false;
  for (const item of data) if (!test(item)) return false;
  return true;
}

/** `reach` is how many enclosing levels a cycle may point to. */
function check(data: unknown, depth: number, reach: number): boolean {
  if (!isData(data)) {
    return data === null || isText(data) || typeof data === "boolean" || isPlainNumber(data);
  }
  if (depth > MAX_TREE_DEPTH) return false;
  const child = (item: unknown): boolean =>
    !(isData(item) && item.kind === "hole") && check(item, depth + 1, reach + 1);
  if (Array.isArray(data)) return all(data, (item) => check(item, depth + 1, reach + 1));
  const allowed = KEYS.get(data.kind as string);
  if (!allowed || !Object.keys(data).every((key) => allowed.has(key))) return false;
  if (!isIdentity(data.id)) return false;
  switch (data.kind) {
    case "undefined":
      return true;
    case "hole":
      return depth > 0;
    case "number":
      return ["NaN", "Infinity", "-Infinity", "-0"].includes(data.text as string);
    case "bigint":
      return isText(data.text) && /^(0|-?[1-9]\d*)$/.test(data.text);
    case "symbol":
      return isSymbol(data);
    case "text":
      return TEXT_CLASSES.has(data.name as string) && isText(data.text);
    case "list":
      return LIST_CLASSES.has(data.name as string) &&
        all(data.items, (item) => check(item, depth + 1, 0));
    case "set":
      return all(data.members, child);
    case "map":
      return all(data.entries, (entry) => isPair(entry) && all(entry, child));
    case "object":
      return (data.name === undefined || isName(data.name)) &&
        (data.state === undefined || child(data.state)) &&
        all(data.parents ?? [], (up) => isData(up) && isName(up.name) && isIdentity(up.id)) &&
        all(data.fields, (field) => isPair(field) && isKey(field[0]) && child(field[1])) &&
        hasDistinctKeys(data.fields as unknown[][]);
    case "cycle":
      return Number.isInteger(data.up) && (data.up as number) >= 1 && (data.up as number) <= reach;
    case "match":
      return isPattern(data.source, data.flags);
    case "near":
      return isPlainNumber(data.value) && isPlainNumber(data.tolerance) &&
        (data.tolerance as number) >= 0;
    case "any":
      return isName(data.name) &&
        (data.label === undefined || (isText(data.label) && ID_LABEL.test(data.label)));
    default:
      return isText(data.name);
  }
}

function isKey(key: unknown): boolean {
  return isText(key) || (isData(key) && key.kind === "symbol" && check(key, 0, 0));
}

function hasDistinctKeys(fields: unknown[][]): boolean {
  const names = fields.map(([key]) => key).filter(isText);
  return new Set(names).size === names.length;
}

function isSymbol({ scope, text }: Data): boolean {
  if (scope === "unique") return text === undefined || isText(text);
  if (!isText(text)) return false;
  if (scope === "registered") return true;
  return scope === "known" && /^\w+$/.test(text) &&
    typeof Object.getOwnPropertyDescriptor(Symbol, text)?.value === "symbol";
}

function isPattern(source: unknown, flags: unknown): boolean {
  try {
    return isText(source) && isText(flags) && new RegExp(source, flags).source === source;
  } catch {
    return false;
  }
}
