// What can be seen of a value, and yet has no part in its comparison. `tt` names these parts, so
// that nobody takes a recording for a check of them.
import { className, constructorOf, isBuiltin, prototypesOf } from "./classes.ts";
import { getterNames, isPlatformObject, keepsSecrets } from "./hidden_state.ts";
import { symbolTree } from "./tree.ts";

const FIELD = /(?<=[{;}\n]\s*)#[\p{ID_Continue}$]+(?=\s*[=;}\n])/gu;
const GETTER_OF_FIELD = /\bget [\w$]+\(\)\s*\{\s*return this\.(#[\p{ID_Continue}$]+);?\s*\}/gu;
/** What built-ins keep unlisted, and is compared in another way or says nothing. */
const ROUTINE = /^(length|lastIndex|stack|callee|constructor|__esModule)$/;
const MAX_NAMED = 8;

function listed(one: string, many: string, names: string[]): string {
  const more = names.length > MAX_NAMED ? ", …" : "";
  return `${names.length > 1 ? many : one} ${names.slice(0, MAX_NAMED).join(", ")}${more}`;
}

/** The private fields of a class that no getter gives as they are; nothing if they have no names. */
function privateFields(prototype: object): string[] | undefined {
  const owner = constructorOf(prototype);
  const source = owner ? Function.prototype.toString.call(owner) : "";
  const shown = Array.from(source.matchAll(GETTER_OF_FIELD), ([, name]) => name);
  return source.match(FIELD)?.filter((name) => !shown.includes(name));
}

/** A note for each kind of part that `compared` leaves out. `path` leads to the value from `_`. */
export function uncheckedParts(value: object, compared: PropertyKey[], path = ""): string[] {
  const name = className(Object.getPrototypeOf(value));
  const owner = `${name === "Object" ? "the object" : name}${path && ` at ${path}`}`;
  const notes: string[] = [];
  const note = (part: string, isPlural: boolean, advice: string): unknown =>
    notes.push(`${part} of ${owner} ${isPlural ? "are" : "is"} not compared: ${advice}.`);
  const noteMembers = (one: string, many: string, keys: PropertyKey[]): void => {
    const names = keys.map(String);
    const access = typeof keys[0] === "string" ? `.${keys[0]}` : `[${names[0]}]`;
    if (keys.length > 0) {
      note(listed(one, many, names), keys.length > 1, `test ${path || "_"}${access}`);
    }
  };
  if (isPlatformObject(value)) {
    if ("bodyUsed" in value && Reflect.get(value, "body") !== null) {
      note("The body", false, `test await ${path || "_"}.text()`);
    }
    return notes;
  }
  const classes = prototypesOf(value).filter((prototype) => !isBuiltin(prototype));
  const secrets = classes.filter(keepsSecrets).map(privateFields);
  const fields = secrets.flatMap((each) => each ?? []);
  const advice = "test what its methods return, or add a getter";
  if (fields.length > 0) {
    note(listed("The private field", "The private fields", fields), fields.length > 1, advice);
  } else if (secrets.includes(undefined)) note("The private state", false, advice);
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
  return notes;
}
