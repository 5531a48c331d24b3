// What is saved for the values whose fields are the internals of a library.
import { types } from "../../deno/native_types.ts";
import { messageOf, orUndefined, UserError } from "../../base/errors.ts";
import { type AnyFunction, unshielded } from "../../shield/shield.ts";
import { builtinAncestor } from "../builtins.ts";
import {
  className,
  constructorOf,
  isBuiltin,
  isObjectPrototype,
  prototypesOf,
} from "../classes.ts";
import { currentFormat } from "../formats.ts";
import { adviceIfUnreadable, sourceOf } from "../hidden_state.ts";
import { blobForm, bufferForm } from "./bytes.ts";
import { type Foreign, leftOut, type ShortForm } from "./form.ts";
import { clientResponse, fetchForm } from "./http.ts";
import {
  bsonBinary,
  currency,
  immutableMap,
  luxonDuration,
  processResult,
  queryResult,
  zonedDate,
} from "./packages.ts";
import { domForm, reactElement } from "./markup.ts";

/** The parts of the evaluator that short forms depend on. */
interface ClassInfo {
  /** The `serializers` setting, by class or by class name. */
  serializers: Map<unknown, AnyFunction>;
  isOfPackage(method: AnyFunction): boolean;
}

let classInfo: ClassInfo | undefined;

/** Called as each file starts. */
export function setClassInfo(info: ClassInfo): void {
  classInfo = info;
}

function serialized(value: object): ShortForm | undefined {
  const { serializers } = classInfo ?? {};
  if (!serializers?.size) return undefined;
  for (const prototype of prototypesOf(value)) {
    const type = constructorOf(prototype);
    const serialize = serializers.get(type) ?? serializers.get(className(prototype)) ??
      serializers.get(Object.getOwnPropertyDescriptor(value, "constructor")?.value);
    if (!serialize) continue;
    try {
      const state = unshielded(() => serialize(value));
      return state === value ? undefined : { state };
    } catch (error) {
      throw new UserError(`The serializer of ${className(prototype)} threw: ${messageOf(error)}`);
    }
  }
}

/** What the `toJSON` of this prototype returns, if that method is a package's. */
function packageJson(value: object, prototype: object): unknown {
  const toJSON = Object.getOwnPropertyDescriptor(prototype, "toJSON")?.value;
  if (typeof toJSON !== "function" || !classInfo?.isOfPackage(toJSON)) return undefined;
  return orUndefined(() => unshielded(toJSON.bind(value)));
}

/** A subclass may add state that an inherited `toJSON` knows nothing of, so that one is not used. */
function primitiveJson(value: object): ShortForm | undefined {
  const state = packageJson(value, Object.getPrototypeOf(value));
  return state === undefined || Object(state) === state ? undefined : { state };
}

/** A row of an ORM, say: what its package's `toJSON` returns, and the fields that subclasses add. */
function structuredJson(value: Foreign): ShortForm | undefined {
  if (!("toJSON" in value) || types.isNativeError(value) || adviceIfUnreadable(value)) return;
  const chain = prototypesOf(value);
  for (const [level, prototype] of chain.entries()) {
    const json = packageJson(value, prototype);
    if (typeof json !== "object" || json === null || json === value) continue;
    // MikroORM puts its `toJSON` on the entity's own class.
    const source = chain.slice(0, level || 1).filter((each) => level || "__meta" in each)
      .map(sourceOf).join("\n");
    const added = Object.keys(value).filter((key) =>
      !(key in json) && value[key] !== undefined &&
      new RegExp(`(this\\.|[{;}\\n]\\s*)${RegExp.escape(key)}\\s*[=;]`).test(source)
    );
    const fields = Object.fromEntries(added.map((key) => [key, value[key]]));
    // The class of every Mongoose document is called `model`.
    const name = Object(value.constructor).modelName;
    const isRecord = [Object.prototype, null].includes(Object.getPrototypeOf(json));
    if (!isRecord) return { name, state: json, fields };
    // A Mongoose schema may keep a field, such as a password's hash, out of its JSON.
    const notes = leftOut(
      value._doc,
      Object.keys(value._doc ?? {}).filter((key) => !(key in json)),
    );
    return { name, fields: { ...json, ...fields }, notes };
  }
}

function vueRef(value: object): ShortForm | undefined {
  const isRef = Object.getOwnPropertyDescriptor(value, "__v_isRef")?.value === true;
  return isRef ? { state: unshielded(() => Reflect.get(value, "value")) } : undefined;
}

function zodError(value: object): ShortForm | undefined {
  return Object.hasOwn(value, "_zod") && "issues" in value ? { state: value.issues } : undefined;
}

/** `instance` excludes plain objects, and the built-ins that a tree holds in full. */
type Kind = "plain" | "builtin" | "instance";

/** One kind of short form. */
export interface Rule {
  /** The format that introduced it. */
  since: number;
  kinds: Kind[];
  read(value: Foreign): ShortForm | undefined;
  /** Set if two live values can be compared more exactly without it. */
  isForSavingOnly?: boolean;
  /** Set if it tells values apart exactly as the older forms do. */
  isOnlyClearer?: boolean;
  /** Set if the prompt prints it too. */
  isShown?: boolean;
}

/** The first rule that applies to a value gives its form. */
const RULES: Rule[] = [
  { since: 2, kinds: ["builtin", "instance"], read: serialized },
  { since: 2, kinds: ["instance"], read: domForm, isShown: true },
  { since: 2, kinds: ["instance"], read: vueRef },
  { since: 2, kinds: ["instance"], read: zodError },
  { since: 3, kinds: ["instance"], read: bufferForm, isOnlyClearer: true },
  { since: 3, kinds: ["instance"], read: blobForm },
  { since: 3, kinds: ["instance"], read: fetchForm, isShown: true },
  { since: 3, kinds: ["instance", "plain"], read: clientResponse, isShown: true },
  { since: 3, kinds: ["instance"], read: zonedDate, isShown: true },
  { since: 3, kinds: ["instance"], read: luxonDuration },
  { since: 3, kinds: ["instance"], read: currency },
  { since: 3, kinds: ["instance"], read: bsonBinary },
  { since: 3, kinds: ["instance"], read: immutableMap },
  { since: 3, kinds: ["instance"], read: queryResult, isShown: true },
  { since: 3, kinds: ["plain"], read: processResult },
  { since: 2, kinds: ["instance"], read: primitiveJson },
  { since: 3, kinds: ["instance"], read: structuredJson, isShown: true },
  { since: 2, kinds: ["plain"], read: reactElement, isForSavingOnly: true },
];

const rulesFor = (kind: Kind): Rule[] => RULES.filter(({ kinds }) => kinds.includes(kind));
const RULES_BY_KIND = {
  plain: rulesFor("plain"),
  builtin: rulesFor("builtin"),
  instance: rulesFor("instance"),
};

/** A value's short form, if it has one, and the rule that gave it. */
export function shortFormOf(
  value: object,
  isWanted: (rule: Rule, kind: Kind) => boolean | undefined,
): ShortForm & { rule: Rule } | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (!prototype || prototype === Array.prototype) return undefined;
  const kind = isObjectPrototype(prototype)
    ? "plain"
    : isBuiltin(prototype)
    ? "builtin"
    : "instance";
  for (const rule of RULES_BY_KIND[kind]) {
    const form = rule.since <= currentFormat() && isWanted(rule, kind) && rule.read(value);
    if (form) return { ...form, rule };
  }
}

/** A copy of a proxied Map or Set, such as one of Vue's, if it can be iterated. */
export function proxiedCollection(value: object): object | undefined {
  if (currentFormat() < 2 || !types.isProxy(value)) return undefined;
  const name = builtinAncestor(value);
  if (name !== "Map" && name !== "Set") return undefined;
  const items = orUndefined(() => unshielded(() => [...value as Iterable<[unknown, unknown]>]));
  return items && (name === "Map" ? new Map(items) : new Set(items));
}
