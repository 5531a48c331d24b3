// Comparisons and a fixed clock for the tests beside this file. It needs only Node's own modules.
// deno-lint-ignore-file no-explicit-any -- the values are those of the code under test.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import nodeCrypto from "node:crypto";
import { existsSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { inspect, isDeepStrictEqual, types } from "node:util";

/** What is compared of an object: its class, its content, and its fields. */
interface View {
  name: string;
  state?: unknown;
  fields: Record<PropertyKey, any>;
}

interface Place {
  path: string;
  /** The value that each label, such as `id1`, stands for. */
  ids: Map<string, string>;
  isOrdered?: boolean;
}

class Matcher {
  check: (actual: any, place: Place) => unknown;
  constructor(check: Matcher["check"]) {
    this.check = check;
  }
}

function demand(holds: unknown, { path }: Place, expected: unknown, actual: unknown): void {
  if (holds) return;
  const message = `${path} is ${inspect(actual)}, but should be ${inspect(expected)}`;
  throw new assert.AssertionError({ message, actual, expected });
}

function bindId(label: string, value: unknown, place: Place): void {
  const id = typeof value === "object" ? inspect(value) : String(value), { ids } = place;
  const fits = ids.has(label) ? ids.get(label) === id : ![...ids.values()].includes(id);
  demand(fits, place, ids.get(label) ?? "an id of its own", value);
  ids.set(label, id);
}

/** Puts a variable's value in place of each `<secret:NAME>`. */
function revealed(text: string, escape = (secret: string): string => secret): string {
  const read = (_: string, name: string): string =>
    process.env[name] ?? assert.fail(`The variable ${name} is not set`);
  return text.replace(/<secret:(?:(\w+)(:url)?|base64\((.*?)\))>/g, (all, name, isUrl, inner) => {
    if (name) return escape(isUrl ? encodeURIComponent(read(all, name)) : read(all, name));
    return escape(Buffer.from(unescape(inner).replace(/\{(\w+)\}/g, read)).toString("base64"));
  });
}

const isObject = (value: unknown): boolean => Object(value) === value;
const chainOf = (value: object): any[] => {
  const up = Object.getPrototypeOf(value);
  return up && Object.getPrototypeOf(up) ? [up, ...chainOf(up)] : [];
};
const classOf = (value: any): string =>
  Object.getPrototypeOf(value) ? chainOf(value)[0]?.constructor.name ?? "Object" : "NullPrototype";
const pick = (value: any, keys: PropertyKey[]): View["fields"] =>
  Object.fromEntries(keys.map((key) => [key, value[key]]));

/** Any value of a class, which may be given by name. Those with one label must be equal. */
export const _any = (type: any, label?: string): any =>
  new Matcher((actual, place) => {
    const isOfType = type === Object ? isObject(actual) : actual !== null && actual !== undefined &&
      chainOf(Object(actual)).some((each) =>
        each === type.prototype || each.constructor.name === type
      );
    const isInvalid = (type === Number || type === Date) && Number.isNaN(Number(actual));
    demand(isOfType && !isInvalid, place, `any ${type.name ?? type}`, actual);
    if (label) bindId(label, actual, place);
  });

/** Any string in which the pattern is found. A group such as `(?<id1>…)` is a label. */
export const _match = ({ source, flags }: RegExp): any =>
  new Matcher((actual, place) => {
    const pattern = new RegExp(revealed(source, (text) => text.replace(/\W/g, "\\$&")), flags);
    const found = typeof actual === "string" ? pattern.exec(actual) : null;
    demand(found, place, source, actual);
    for (const [name, id] of Object.entries(found!.groups ?? {})) {
      if (/^u?id\d+$/.test(name) && id !== undefined) bindId(name, id, place);
    }
  });

export const _near = (value: number, tolerance: number): any =>
  new Matcher((actual, place) => {
    const isNear = actual >= value - tolerance && actual <= value + tolerance;
    demand(typeof actual === "number" && isNear, place, `${value} ± ${tolerance}`, actual);
  });

/** This value, with its keys, entries and members in this order. */
export const _ordered = (value: object): any =>
  new Matcher((actual, place) => compare(value, actual, { ...place, isOrdered: true }));

/** Any object that has these keys with these values. */
export const _partial = (wanted: object): any =>
  new Matcher(async (actual, place) => {
    demand(isObject(actual) && !Array.isArray(actual), place, "an object", actual);
    const { state, fields } = await viewOf(actual), all = { ...state as object, ...fields };
    await compare(wanted, pick(all, Reflect.ownKeys(all).filter((key) => key in wanted)), place);
  });

/** An instance of the class of this name. `state` is its content, or what its `toJSON` returns. */
export const _instance = (name: string, fields: object, state?: unknown): any =>
  new Matcher(async (actual, place) => {
    demand(isObject(actual), place, `an instance of ${name}`, actual);
    await compareViews({ name, state, fields }, await viewOf(actual), place);
  });

/** The fields by which to know an error, and those that tell only of the machine or the package. */
const INCIDENTAL: [signs: string[], keys: string[]][] = [];

function errorFields(error: any): View["fields"] {
  const omitted = INCIDENTAL.flatMap(([signs, keys]) => signs.every((k) => k in error) ? keys : []);
  const keys = [...new Set(["name", "message", ...Object.getOwnPropertyNames(error)])];
  const isKept = (key: string): boolean =>
    key !== "stack" && !omitted.includes(key) && (!omitted.length || error[key] !== undefined);
  return { ...pick(error, keys.filter(isKept)), ...pick(error, ownKeys(error).filter(isSymbol)) };
}

const isSymbol = (key: unknown): boolean => typeof key === "symbol";
const ownKeys = (value: object): PropertyKey[] =>
  Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));

function bytesView(bytes: Buffer): Omit<View, "name"> {
  const isText = !/[^\P{Cc}\t\n\r]|\ufffd/u.test(String(bytes).replaceAll("\x1b", ""));
  return isText
    ? { state: String(bytes), fields: {} }
    : { fields: { base64: bytes.toString("base64") } };
}

/** Parses JSON, and keeps the digits of an integer that a number would round. */
function parseExactly(json: string): unknown {
  const marked = json.replace(
    /"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi,
    (token) =>
      /^-?\d+$/.test(token) && !Number.isSafeInteger(+token) ? `{"$bigint":"${token}"}` : token,
  );
  return JSON.parse(marked, (_, value) => value?.$bigint ? BigInt(value.$bigint) : value);
}

/** The status, content type and parsed body of a response, from whichever client. */
async function responseView(res: any): Promise<View | undefined> {
  const isFetch = "bodyUsed" in res, isAxios = "config" in res && "statusText" in res;
  const key = ["rawPayload", "rawBody", "statusType"].find((each) => each in res);
  if (!("headers" in res) || !(isFetch || isAxios || key)) return undefined;
  const header = (name: string): string => res.headers.get?.(name) ?? res.headers[name];
  const status = res.status ?? res.statusCode, type = header("content-type")?.split(";")[0];
  let body = isAxios ? res.data : key === "statusType" ? res.text ?? res.body : res[key!];
  if (isFetch && !res.bodyUsed) body = Buffer.from(await res.clone().arrayBuffer());
  if (Buffer.isBuffer(body)) body = bytesView(body).state ?? body;
  if (body === "") body = undefined;
  else if (!isAxios && typeof body === "string" && /[/+]json$/.test(type)) {
    body = parseExactly(body);
  }
  if (isFetch && "method" in res) {
    return { name: "HttpRequest", fields: { ...pick(res, ["method", "url", "headers"]), body } };
  }
  const location = status >= 300 && status < 400 ? header("location") : undefined;
  const all = { status, type, location, body, bodyUsed: res.bodyUsed || undefined };
  const fields = Object.fromEntries(Object.entries(all).filter(([, part]) => part !== undefined));
  return { name: "HttpResponse", fields };
}

/** A method's first use of a dead `this` shows which file it is in. */
function isOfPackage(method: () => unknown): boolean {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  try {
    return !method.call(proxy);
  } catch (error: any) {
    return /node_modules|\/npm\//.test(
      error.stack.split(/\n.*\bisOfPackage\b/)[0].split("\n").pop(),
    );
  }
}

async function viewOf(value: any): Promise<View> {
  const name = classOf(value), chain = chainOf(value), tag = value[Symbol.toStringTag];
  const response = await responseView(value);
  if (response) return response;
  if (name === "Buffer") return { name, ...bytesView(value) };
  if (types.isNativeError(value)) return { name, fields: errorFields(value) };
  const isList = Array.isArray(value) || types.isTypedArray(value);
  const keys = ownKeys(value).filter((key) => !(isList && /^\d+$/.test(String(key))));
  const fields = pick(value, keys), holding = (state: unknown): View => ({ name, state, fields });
  if (isList) return holding(([] as unknown[]).concat(Array.isArray(value) ? value : [...value]));
  if (types.isMap(value) || types.isSet(value)) {
    return holding(types.isMap(value) ? new Map(value) : new Set(value));
  }
  if (types.isDate(value)) return holding(value.toJSON());
  if (types.isRegExp(value)) return holding(`${value}${value.lastIndex || ""}`);
  if (types.isBoxedPrimitive(value)) return holding(value.valueOf());
  if (types.isAnyArrayBuffer(value)) return holding([...new Uint8Array(value)]);
  if (types.isDataView(value)) {
    return holding([...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)]);
  }
  if (value instanceof Blob) {
    return { name, state: await value.arrayBuffer(), fields: pick(value, ["name", "type"]) };
  }
  if (tag === "Headers") return { name, state: [...value], fields: {} };
  if (/^(URL|Temporal\.)/.test(tag ?? "")) return { name, state: String(value), fields: {} };
  if ("@@__IMMUTABLE_MAP__@@" in value) {
    if ("@@__IMMUTABLE_ORDERED__@@" in value) return { name, state: [...value], fields: {} };
    const hasKeys = value.some((_: unknown, key: unknown) => typeof key !== "string");
    if (hasKeys) return { name, state: new Map(value), fields: {} };
  }
  const toJSON = chain.find((each) => Object.hasOwn(each, "toJSON") && isOfPackage(each.toJSON));
  const json = toJSON?.toJSON.call(value);
  if (toJSON) {
    // A date's `toJSON` may leave its zone out.
    const zone = value.zoneName ?? value.utcOffset?.();
    if (zone !== undefined) return { name, state: json, fields: { zone } };
    const isRecord = isObject(json) && chainOf(json).length === 0;
    const own = value.constructor.modelName ?? name;
    return isRecord ? { name: own, fields: json } : { name: own, state: json, fields: {} };
  }
  const isPrivate = chain.some((each) =>
    /\bthis\.#|\s#\w+ *[=;]|\[native code\]|\.[gs]et\(this\b/.test(each.constructor)
  );
  if (!isPrivate && keys.length > 0) return { name, fields };
  const getters = chain.flatMap((each) =>
    Object.entries(Object.getOwnPropertyDescriptors(each)).flatMap(([k, { get }]) => get ? k : [])
  );
  const state = chain.length > 0 ? value.toJSON?.() : undefined;
  // What cannot be read equals only itself.
  const isOpaque = (tag !== undefined && Object.keys(value).length === 0) ||
    (isPrivate && !state && keys.length + getters.length === 0);
  return {
    name,
    state: isOpaque ? () => {} : state,
    fields: { ...fields, ...pick(value, getters) },
  };
}

async function compareViews(expected: View, actual: View, place: Place): Promise<void> {
  const at = (step: string): Place => ({ ...place, path: place.path + step });
  demand(expected.name === actual.name, at("'s class"), expected.name, actual.name);
  await compare(expected.state, actual.state, place);
  const wanted = new Map(
    Reflect.ownKeys(expected.fields).map((
      key,
    ) => [isSymbol(key) ? key : revealed(key as string), key]),
  );
  const [keys, found] = [[...wanted.keys()], Reflect.ownKeys(actual.fields)];
  const hasKeys = found.every((key, n) => place.isOrdered ? keys[n] === key : wanted.has(key));
  demand(hasKeys && keys.length === found.length, at("'s keys"), keys, found);
  for (const [key, own] of wanted) {
    await compare(expected.fields[own], actual.fields[key], at(`.${String(key)}`));
  }
}

/** Gives each expected item an actual one of its own, and returns the actual ones in that order. */
async function paired(expected: unknown[], actual: unknown[], place: Place): Promise<unknown[]> {
  const owners = new Map<number, number>();
  const assign = async (from: number, tried: Set<number>): Promise<boolean> => {
    for (const [to, item] of actual.entries()) {
      const trial = compare.bind(null, expected[from], item, { ...place, ids: new Map() });
      if (tried.has(to) || !await trial().then(() => tried.add(to), () => false)) continue;
      if (!owners.has(to) || await assign(owners.get(to)!, tried)) return !!owners.set(to, from);
    }
    return false;
  };
  for (const from of expected.keys()) {
    demand(await assign(from, new Set()), place, expected, actual);
  }
  return [...owners].sort((a, b) => a[1] - b[1]).map(([to]) => actual[to]);
}

async function compare(expected: any, actual: any, place: Place): Promise<void> {
  if (expected instanceof Matcher) return void await expected.check(actual, place);
  if (typeof expected !== "object" || !expected || typeof actual !== "object" || !actual) {
    const wanted = typeof expected === "string" ? revealed(expected) : expected;
    return demand(Object.is(wanted, actual), place, expected, actual);
  }
  if (expected === actual) return;
  const [type, own] = [expected, actual].map((each) => chainOf(each)[0]?.constructor);
  demand(type === own && place.path.length < 5000, place, expected, actual);
  const isBare = [expected, actual].every((each) =>
    ownKeys(each).every((key) => type === Array && /^\d+$/.test(String(key)))
  );
  if (!isBare || ![Array, Map, Set].includes(type)) {
    return compareViews(await viewOf(expected), await viewOf(actual), place);
  }
  demand(
    (expected.size ?? expected.length) === (actual.size ?? actual.length),
    place,
    expected,
    actual,
  );
  const items = [...expected], isInOrder = type === Array || place.isOrdered;
  const others = isInOrder ? [...actual] : await paired(items, [...actual], place);
  for (const [at, item] of items.entries()) {
    demand(at in expected === at in actual, place, expected, actual);
    await compare(item, others[at], { ...place, path: `${place.path}[${at}]` });
  }
}

/** The value of each label such as `uid1`, which holds all through a file. */
const fileIds = new Map<string, string>();

/** Deep and strict equality, with the placeholders above. */
export async function assertMatches(
  actual: unknown,
  expected: unknown,
  path = "value",
): Promise<void> {
  const place: Place = { path, ids: new Map() };
  await compare(expected, actual, place);
  for (const [label, id] of [...place.ids].filter(([label]) => label.startsWith("uid"))) {
    demand((fileIds.get(label) ?? id) === id, { ...place, path: label }, fileIds.get(label), id);
    fileIds.set(label, id);
  }
}

function errorText(thrown: any): string {
  if (!types.isNativeError(thrown)) {
    return typeof thrown === "string" && !thrown.includes(":")
      ? thrown
      : `Thrown: ${isObject(thrown) ? inspect(thrown) : JSON.stringify(thrown)}`;
  }
  const isQuoting = thrown.name === "PrismaClientKnownRequestError";
  return `${thrown.name}: ${isQuoting ? thrown.message.split("\n").pop() : thrown.message}`;
}

function errorDetails(thrown: any): View["fields"] {
  if (!types.isNativeError(thrown)) return { class: classOf(Object(thrown)), value: thrown };
  const { name: _name, message: _message, _zod, ...fields } = errorFields(thrown);
  const data = Reflect.ownKeys(fields).filter((key) => typeof fields[key] !== "function");
  return { class: classOf(thrown), ...pick(fields, data) };
}

/** Asserts that `run` throws: `"Name: message"`, a pattern or a class, and these fields. */
export async function assertThrows(
  run: () => unknown,
  expected: any,
  details?: object,
): Promise<void> {
  try {
    await run();
  } catch (thrown: any) {
    const isPattern = types.isRegExp(expected);
    if (typeof expected === "function") await assertMatches(thrown, _any(expected));
    else if (!isPattern || !types.isNativeError(thrown) || thrown.message.search(expected) < 0) {
      await assertMatches(errorText(thrown), isPattern ? _match(expected) : expected);
    }
    return details && assertMatches(errorDetails(thrown), details, "error");
  }
  assert.fail(`Nothing was thrown, but this should be: ${expected}`);
}

const cleanUps: (() => unknown)[] = [];

/** Runs `hook` after the last test. */
export function irt_at_exit(hook: () => unknown): void {
  cleanUps.unshift(hook);
}

export async function cleanUp(): Promise<void> {
  for (const hook of cleanUps.splice(0)) await hook();
}

function replace(owner: any, key: string, value: unknown): void {
  const old = owner[key];
  irt_at_exit(() => old === undefined ? delete owner[key] : owner[key] = old);
  owner[key] = value;
}

/** Loads `.env.NAME` and `.env` from a folder. Variables that are set already win. */
export function loadEnvironment(name: string, folder: URL): void {
  const paths = [`.env.${name}`, ".env"].map((file) => fileURLToPath(new URL(file, folder)));
  for (const path of paths.filter(existsSync)) process.loadEnvFile(path);
  replace(process.env, "NODE_ENV", name);
}

/** Stops the clock, and sets the time zone. Timers still fire. */
export function freeze_time(
  instant: string | number | Date,
  { zone }: { zone?: string } = {},
): void {
  if (zone) replace(process.env, "TZ", zone);
  const time = new Date(instant).getTime(), RealDate = Date;
  const traps: ProxyHandler<DateConstructor> = {
    construct: (target, args, type) => Reflect.construct(target, args.length ? args : [time], type),
    apply: () => String(new RealDate(time)),
  };
  replace(Date, "now", () => time);
  replace(globalThis, "Date", new Proxy(Date, traps));
}

/** Fixes `Math.random`, `randomUUID` and `getRandomValues`: xoshiro128**, seeded by SplitMix64. */
export function seed_random(seed: number): void {
  let [a, b, c, d] = [1n, 2n].flatMap((index) => {
    let bits = BigInt.asUintN(64, BigInt(seed) + index * 0x9e3779b97f4a7c15n);
    bits = BigInt.asUintN(64, (bits ^ bits >> 30n) * 0xbf58476d1ce4e5b9n);
    bits = BigInt.asUintN(64, (bits ^ bits >> 27n) * 0x94d049bb133111ebn);
    bits ^= bits >> 31n;
    return [Number(bits & 0xffffffffn), Number(bits >> 32n)];
  });
  const rotate = (bits: number, by: number): number => bits << by | bits >>> 32 - by;
  const next = (): number => {
    const result = Math.imul(rotate(Math.imul(b, 5), 7), 9) >>> 0;
    [a, b, c, d] = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 9, rotate(d ^ b, 11)];
    return result;
  };
  const fill = <T extends ArrayBufferView>(view: T): T => {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    bytes.set(bytes.map(() => next() >>> 24));
    return view;
  };
  const uuid = (): string => {
    const bytes = fill(Buffer.alloc(16));
    [bytes[6], bytes[8]] = [bytes[6] & 0x0f | 0x40, bytes[8] & 0x3f | 0x80];
    return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  };
  replace(Math, "random", () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53);
  replace(crypto, "getRandomValues", fill);
  for (const owner of [crypto, nodeCrypto]) replace(owner, "randomUUID", uuid);
  syncBuiltinESMExports();
}

/** A row for each input, with the function's result or error. */
export function try_each(
  fn: (...args: any[]) => any,
  given: Iterable<any>,
  rows: object[] = [],
): any {
  const inputs = [...given], spreads = fn.length !== 1 && inputs.every(Array.isArray);
  const copy = (value: any): unknown =>
    Array.isArray(value) && classOf(value) === "Array"
      ? value.map(copy)
      : isObject(value) && value.constructor === Object
      ? Object.fromEntries(ownKeys(value).map((key) => [key, copy(value[key])]))
      : value;
  for (const own of inputs.slice(rows.length)) {
    const input = copy(own);
    const add = (outcome: object, isReturned = false): number => {
      const changed = copy(own), isSame = isReturned || isDeepStrictEqual(changed, input);
      return rows.push({ input, ...outcome, ...!isSame && { changed } });
    };
    const pass = (result: unknown): number => add({ result: copy(result) }, result === own);
    const fail = (thrown: any): number => {
      if (!types.isNativeError(thrown)) return add({ thrown });
      const details = errorDetails(thrown);
      const saysMore = Reflect.ownKeys(details).length > 1 || details.class !== thrown.name;
      return add({ error: errorText(thrown), ...saysMore && { details } });
    };
    try {
      const result = spreads ? fn(...own) : fn(own);
      if (result?.then) return result.then(pass, fail).then(() => try_each(fn, inputs, rows));
      pass(result);
    } catch (thrown) {
      fail(thrown);
    }
  }
  return rows;
}
