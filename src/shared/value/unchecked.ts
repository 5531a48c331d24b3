// Finds the visible parts of a value that are not compared, so that `tt` can warn of them.
import { types } from "../deno/native_types.ts";
import { className, isBuiltin, OBJECT_CREATE, prototypesOf } from "./classes.ts";
import { getterNames, hasPrivateState, isPlatformObject, sourceOf } from "./hidden_state.ts";
import { symbolTree } from "./tree.ts";

const FIELD = /(?<=[{;}\n]\s*)#[\p{ID_Continue}$]+(?=\s*[=;}\n])/gu;
const GETTER_OF_FIELD = /\bget [\w$]+\(\)\s*\{\s*return this\.(#[\p{ID_Continue}$]+);?\s*\}/gu;
/** Non-enumerable properties of built-ins that are compared in another way, or hold no data. */
const ROUTINE = /^(length|lastIndex|stack|callee|constructor|__esModule)$/;
/** A helper that looks state up by the instance, as in `priv(this).n`. */
const STATE_HELPER = /(?<![.\w$]|\bnew )[\w$]+\(this\)\s*[.[;]/;
const MAX_NAMED = 8;

function listed(one: string, many: string, names: string[]): string {
  const more = names.length > MAX_NAMED ? ", …" : "";
  return `${names.length > 1 ? many : one} ${names.slice(0, MAX_NAMED).join(", ")}${more}`;
}

/** An expression for a property of the value that `code` gives, where one can be written. */
export function memberCode(code: string | undefined, key: PropertyKey): string | undefined {
  if (code === undefined || typeof key === "symbol") return undefined;
  const isName = typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key);
  return isName ? `${code}.${key}` : `${code}[${JSON.stringify(key)}]`;
}

/** The data that an instance reads from its prototypes, as after `E.prototype.code = "A"`. */
function inheritedData(value: object, classes: object[]): string[] {
  const names = classes.flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype))
      .filter(([, { value: data }]) => data !== undefined && typeof data !== "function")
      .map(([name]) => name)
  );
  return [...new Set(names)].filter((name) => !Object.hasOwn(value, name));
}

/** A class's `#fields` that no getter returns, or `undefined` if it declares none. */
function privateFields(prototype: object): string[] | undefined {
  const source = sourceOf(prototype);
  const shown = Array.from(source.matchAll(GETTER_OF_FIELD), ([, name]) => name);
  return source.match(FIELD)?.filter((name) => !shown.includes(name));
}

/** A note for each kind of part that `compared` leaves out. `code` is an expression for the value. */
export function uncheckedParts(value: object, compared: PropertyKey[], code?: string): string[] {
  if (isPlatformObject(value)) return [];
  const name = className(Object.getPrototypeOf(value));
  const place = code && code !== "_" ? ` at ${code}` : "";
  const owner = `${name === "Object" ? "the object" : name}${place}`;
  const notes: string[] = [];
  const note = (part: string, isPlural: boolean, advice: string): unknown =>
    notes.push(`${part} of ${owner} ${isPlural ? "are" : "is"} not compared: ${advice}.`);
  const noteMembers = (one: string, many: string, keys: PropertyKey[]): void => {
    if (keys.length === 0) return;
    const advice = `test ${memberCode(code, keys[0]) ?? "that on its own"}`;
    note(listed(one, many, keys.map(String)), keys.length > 1, advice);
  };
  // Vue's reactive proxies list all that they hold.
  if (types.isProxy(value) && !Reflect.get(value, "__v_raw")) {
    note("The unlisted state", false, "it is a proxy, so test each property that you need");
  }
  const classes = prototypesOf(value).filter((prototype) => !isBuiltin(prototype));
  const secrets = classes.filter(hasPrivateState).map(privateFields);
  const fields = secrets.flatMap((each) => each ?? []);
  const advice = "test what its methods return, or add a getter";
  const usesHelper = (each: object): boolean => STATE_HELPER.test(sourceOf(each));
  if (fields.length > 0) {
    note(listed("The private field", "The private fields", fields), fields.length > 1, advice);
  } else if (secrets.includes(undefined) || classes.some(usesHelper)) {
    note("The private state", false, advice);
  }
  const isLeftOut = (key: PropertyKey): boolean => !compared.includes(key);
  const isRoutine = (key: string | symbol): boolean =>
    typeof key === "symbol"
      ? symbolTree(key).scope === "known"
      : ROUTINE.test(key) && (name !== "Object" || !/length|stack|lastIndex/.test(key));
  // Listing the keys of a long buffer would take long.
  const keys = ArrayBuffer.isView(value) ? [] : Reflect.ownKeys(value);
  const unlisted = keys.filter((key) =>
    !Object.prototype.propertyIsEnumerable.call(value, key) && !isRoutine(key) && isLeftOut(key)
  );
  noteMembers("The non-enumerable property", "The non-enumerable properties", unlisted);
  noteMembers("The getter", "The getters", getterNames(classes).filter(isLeftOut));
  const inherited = name === OBJECT_CREATE ? [] : inheritedData(value, classes).filter(isLeftOut);
  noteMembers("The inherited property", "The inherited properties", inherited);
  return notes;
}
