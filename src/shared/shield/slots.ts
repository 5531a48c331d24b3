// The properties of built-ins that irt's own code depends on, as they are before the user's runs.

/** One property of a built-in. */
export interface Slot {
  holder: object;
  key: PropertyKey;
  /** The holder as a message names it. */
  label: string;
  /** Missing for a property that would change what the language does by being there. */
  original: PropertyDescriptor | undefined;
  /** Where to read it: the holder, or for a getter a sample instance. That is far quicker than a descriptor. */
  receiver: Record<PropertyKey, unknown>;
  expected: unknown;
}

const words = (text: string): string[] => text.split(" ");

const CLASSES = words(
  "Object Function Array String Number Boolean Symbol BigInt Map Set WeakMap WeakSet WeakRef " +
    "Promise Proxy RegExp Date Error TypeError RangeError SyntaxError ReferenceError EvalError " +
    "URIError AggregateError Iterator ArrayBuffer Uint8Array URL URLSearchParams",
);
const NAMESPACES = words("JSON Math Reflect");
const DENO_FUNCTIONS = words(
  "inspect cwd chdir statSync lstatSync realPathSync readDirSync readFileSync readTextFileSync",
);
const FUNCTIONS = words(
  "globalThis eval encodeURIComponent decodeURIComponent queueMicrotask Blob",
);
/** A getter is dearer to watch than a method, so only those are that irt reads, itself or through V8. */
const GETTERS = new Set(words(
  "size length buffer byteLength byteOffset description href pathname protocol " +
    "source flags global ignoreCase multiline dotAll unicode unicodeSets sticky hasIndices",
));
const ARRAY_HOOKS = ["toJSON", "then", "0", Symbol.toStringTag, Symbol.isConcatSpreadable];

/** Lists every slot. Nothing that Deno loads lazily is touched, apart from what irt uses anyway. */
export function listSlots(): Slot[] {
  const slots: Slot[] = [];
  const bytes = new Uint8Array(new ArrayBuffer(97), 3, 41);
  const keys = [...bytes.keys()];
  const samples = [
    new Map(keys.entries()),
    new Set(keys),
    bytes,
    bytes.buffer,
    /sample/dgs,
    new URL("sample:/path"),
    Object(Symbol("sample")),
  ];
  const add = (owner: object, key: PropertyKey, label: string, isWanted = true): void => {
    const original = Reflect.getOwnPropertyDescriptor(owner, key);
    if (!isWanted && typeof original?.value !== "function" && !original?.get) return;
    if (original?.get && typeof key === "string" && !GETTERS.has(key)) return;
    const isOfInstances = original?.get && typeof owner !== "function";
    const receiver = Object(
      isOfInstances
        ? samples.find((each) => Object.prototype.isPrototypeOf.call(owner, each))
        : owner,
    );
    if (isOfInstances && !(key in receiver)) return;
    slots.push({ holder: owner, key, label, original, receiver, expected: receiver[key] });
  };
  const addAll = (holder: object | undefined, label: string, hooks: PropertyKey[] = []): void => {
    if (!holder) return;
    for (const key of Reflect.ownKeys(holder)) add(holder, key, label, false);
    for (const key of hooks) if (!Object.hasOwn(holder, key)) add(holder, key, label);
  };
  const addClass = (type: { prototype?: object }, name: string): void => {
    addAll(type, name, [Symbol.hasInstance]);
    const hooks = name === "Array" ? ARRAY_HOOKS : name === "Iterator" ? ["return"] : [];
    addAll(type.prototype, `${name}.prototype`, hooks);
  };
  for (const name of [...CLASSES, ...NAMESPACES, ...FUNCTIONS]) add(globalThis, name, "globalThis");
  for (const name of [...CLASSES, "TextEncoder", "TextDecoder"]) {
    addClass(Reflect.get(globalThis, name), name);
  }
  addClass(Object.getPrototypeOf(Uint8Array), "TypedArray");
  for (const name of NAMESPACES) addAll(Reflect.get(globalThis, name), name);
  for (const name of DENO_FUNCTIONS) add(Deno, name, "Deno");
  for (const sample of [[], "", new Map(), new Set(), "".matchAll(/./g), [].values().map(String)]) {
    addAll(Object.getPrototypeOf(sample[Symbol.iterator]()), "Iterator.prototype", ["return"]);
  }
  addAll(Object.getPrototypeOf(function* () {}).prototype, "Generator.prototype");
  return slots;
}
