// The values whose fields are a library's own business, and what is saved in their place.
import { types } from "../base/native_types.ts";
import { messageOf, UserError } from "../base/user_error.ts";
import { unshielded } from "../shield/shield.ts";
import { builtinAncestor } from "./builtins.ts";
import { className, constructorOf, isBuiltin, prototypesOf } from "./classes.ts";
import { type Aside, domMarkup, isDomNode, isReactElement, reactMarkup } from "./markup.ts";

type Method = (...args: unknown[]) => unknown;

/** What only the evaluator knows of the user's classes. */
export interface ClassKnowledge {
  /** By class, or by a class's name. */
  serializers: Map<unknown, Method>;
  isOfPackage(method: Method): boolean;
}

/** What stands for an instance. */
export interface ShortForm {
  state: unknown;
  asides?: Aside[];
  /** Set if it has no class to be saved under. */
  name?: string;
}

let knowledge: ClassKnowledge | undefined;

/** Takes what is known of the running file's classes. */
export function knowClasses(known: ClassKnowledge): void {
  knowledge = known;
}

function serialized(value: object): ShortForm | undefined {
  const { serializers } = knowledge ?? {};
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
  if (typeof toJSON !== "function" || !knowledge?.isOfPackage(toJSON)) return undefined;
  try {
    const state: unknown = unshielded(toJSON.bind(value));
    return state === undefined || Object(state) === state ? undefined : { state };
  } catch {
    return undefined;
  }
}

function isNodeList(value: object): value is ArrayLike<unknown> {
  return prototypesOf(value).some((each) => /^(NodeList|HTMLCollection)$/.test(className(each)));
}

/** The short form of an instance, if it has one. */
export function shortFormOf(value: object, prototype: object | null): ShortForm | undefined {
  const own = serialized(value);
  if (own || !prototype || isBuiltin(prototype)) return own;
  if (isDomNode(value)) return { state: domMarkup(value) };
  if (isNodeList(value)) return { state: Array.from(value) };
  if (Object.getOwnPropertyDescriptor(value, "__v_isRef")?.value === true) {
    return { state: unshielded(() => Reflect.get(value, "value")) };
  }
  if (Object.hasOwn(value, "_zod") && "issues" in value) return { state: value.issues };
  return packageJson(value, prototype);
}

/** The short form of a plain object, if it has one. */
export function elementFormOf(value: object): ShortForm | undefined {
  if (!isReactElement(value)) return undefined;
  const { markup, asides } = reactMarkup(value);
  return { name: "ReactElement", state: markup, asides };
}

/** What a proxy of a Map or a Set holds, if it can be read as one, as a reactive one can. */
export function proxiedCollection(value: object): object | undefined {
  if (!types.isProxy(value)) return undefined;
  const name = builtinAncestor(value);
  if (name !== "Map" && name !== "Set") return undefined;
  try {
    const items = unshielded(() => [...value as Iterable<[unknown, unknown]>]);
    return name === "Map" ? new Map(items) : new Set(items);
  } catch {
    return undefined;
  }
}
