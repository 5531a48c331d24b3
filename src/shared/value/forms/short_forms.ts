// What is saved for the values whose fields are a library's internals.
import { types } from "../../base/native_types.ts";
import { messageOf, UserError } from "../../base/user_error.ts";
import { unshielded } from "../../shield/shield.ts";
import { builtinAncestor } from "../builtins.ts";
import {
  className,
  constructorOf,
  isBuiltin,
  isObjectPrototype,
  prototypesOf,
} from "../classes.ts";
import { currentFormat } from "../formats.ts";
import type { ShortForm } from "./form.ts";
import { domMarkup, isDomNode, isReactElement, reactMarkup } from "./markup.ts";

type Method = (...args: unknown[]) => unknown;

/** The parts of the evaluator that short forms depend on. */
interface ClassInfo {
  /** The `serializers` setting, by class or by class name. */
  serializers: Map<unknown, Method>;
  isOfPackage(method: Method): boolean;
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

/** A subclass may add state that an inherited `toJSON` knows nothing of, so that one is not used. */
function packageJson(value: object, prototype: object): ShortForm | undefined {
  const toJSON = Object.getOwnPropertyDescriptor(prototype, "toJSON")?.value;
  if (typeof toJSON !== "function" || !classInfo?.isOfPackage(toJSON)) return undefined;
  try {
    const state: unknown = unshielded(toJSON.bind(value));
    return state === undefined || Object(state) === state ? undefined : { state };
  } catch {
    return undefined;
  }
}

function domForm(value: object): ShortForm | undefined {
  if (isDomNode(value)) return { state: domMarkup(value) };
  const isList = prototypesOf(value).some((each) =>
    /^(NodeList|HTMLCollection)$/.test(className(each))
  );
  return isList ? { state: Array.from(value as ArrayLike<unknown>) } : undefined;
}

function vueRef(value: object): ShortForm | undefined {
  const isRef = Object.getOwnPropertyDescriptor(value, "__v_isRef")?.value === true;
  return isRef ? { state: unshielded(() => Reflect.get(value, "value")) } : undefined;
}

function zodError(value: object): ShortForm | undefined {
  return Object.hasOwn(value, "_zod") && "issues" in value ? { state: value.issues } : undefined;
}

function reactElement(value: object): ShortForm | undefined {
  return isReactElement(value) ? { name: "ReactElement", ...reactMarkup(value) } : undefined;
}

/** `instance` excludes plain objects, and the built-ins that a tree holds in full. */
type Kind = "plain" | "builtin" | "instance";

interface Rule {
  /** The format that introduced it. */
  since: number;
  kinds: Kind[];
  read(value: object, prototype: object): ShortForm | undefined;
  /** Set if two live values can be compared more exactly without it. */
  isForSavingOnly?: boolean;
}

/** The first rule that applies to a value gives its form. */
const RULES: Rule[] = [
  { since: 2, kinds: ["builtin", "instance"], read: serialized },
  { since: 2, kinds: ["instance"], read: domForm },
  { since: 2, kinds: ["instance"], read: vueRef },
  { since: 2, kinds: ["instance"], read: zodError },
  { since: 2, kinds: ["instance"], read: packageJson },
  { since: 2, kinds: ["plain"], read: reactElement, isForSavingOnly: true },
];

/** A value's short form, if it has one, and the format that introduced that form. */
export function shortFormOf(
  value: object,
  isWanted: (rule: Rule) => boolean,
): ShortForm & { since: number } | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (!prototype || prototype === Array.prototype) return undefined;
  const kind = isObjectPrototype(prototype)
    ? "plain"
    : isBuiltin(prototype)
    ? "builtin"
    : "instance";
  for (const rule of RULES) {
    const form = rule.kinds.includes(kind) && rule.since <= currentFormat() && isWanted(rule) &&
      rule.read(value, prototype);
    if (form) return { ...form, since: rule.since };
  }
}

/** A copy of a proxied Map or Set, such as one of Vue's, if it can be iterated. */
export function proxiedCollection(value: object): object | undefined {
  if (currentFormat() < 2 || !types.isProxy(value)) return undefined;
  const name = builtinAncestor(value);
  if (name !== "Map" && name !== "Set") return undefined;
  try {
    const items = unshielded(() => [...value as Iterable<[unknown, unknown]>]);
    return name === "Map" ? new Map(items) : new Set(items);
  } catch {
    return undefined;
  }
}
