// This runs while a file's mocks are in place, so it uses only syntax and what it takes here.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { is, setPrototypeOf } = Object;

/** An object's own properties at one moment. */
export interface Snapshot {
  keys: PropertyKey[];
  descriptors: PropertyDescriptor[];
}

export function snapshotOf(holder: object): Snapshot {
  const keys = ownKeys(holder);
  const descriptors: PropertyDescriptor[] = [];
  for (let at = 0; at < keys.length; at++) {
    // With every field its own, it is safe from what was added to Object.prototype.
    const { value, get, set, writable, enumerable, configurable } = setPrototypeOf(
      getOwnPropertyDescriptor(holder, keys[at]),
      null,
    );
    descriptors[at] = { value, get, set, writable, enumerable, configurable };
  }
  return { keys, descriptors };
}

export function descriptorIn(
  { keys, descriptors }: Snapshot,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  for (let at = 0; at < keys.length; at++) if (keys[at] === key) return descriptors[at];
}

export function withProperty(
  old: Snapshot,
  key: PropertyKey,
  descriptor: PropertyDescriptor | undefined,
): Snapshot {
  const keys: PropertyKey[] = [], descriptors: PropertyDescriptor[] = [];
  for (let at = 0; at <= old.keys.length; at++) {
    const isNew = at === old.keys.length;
    if (isNew ? !descriptor : old.keys[at] === key) continue;
    descriptors[keys.length] = isNew ? descriptor! : old.descriptors[at];
    keys[keys.length] = isNew ? key : old.keys[at];
  }
  return { keys, descriptors };
}

export function put(
  holder: object,
  key: PropertyKey,
  wanted: PropertyDescriptor | undefined,
): boolean {
  if (!wanted) return deleteProperty(holder, key);
  const { value, get, set, writable, enumerable, configurable } = wanted;
  const kind = writable === undefined ? { get, set } : { value, writable };
  return defineProperty(holder, key, setPrototypeOf({ ...kind, enumerable, configurable }, null));
}

export function isSame(
  a: PropertyDescriptor | undefined,
  b: PropertyDescriptor | undefined,
): boolean {
  return a && b
    ? is(a.value, b.value) && a.get === b.get && a.set === b.set && a.writable === b.writable &&
      a.enumerable === b.enumerable && a.configurable === b.configurable
    : a === b;
}

/** Calls `visit` with each key whose property is no longer as in a snapshot. Few ever are. */
export function forEachChange(
  holder: object,
  before: Snapshot,
  visit: (key: PropertyKey) => void,
): void {
  const keys = ownKeys(holder);
  // Most objects are plain functions, whose `length` and `name` are not worth comparing.
  const isPlainFunction = keys.length === 2 && keys[0] === "length" && keys[1] === "name";
  if (isPlainFunction && before.keys.length === 2) return;
  for (let at = 0; at < keys.length; at++) {
    if (keys[at] !== before.keys[at] && !descriptorIn(before, keys[at])) visit(keys[at]);
  }
  for (let at = 0; at < before.keys.length; at++) {
    const key = before.keys[at];
    if (!isSame(before.descriptors[at], getOwnPropertyDescriptor(holder, key))) visit(key);
  }
}
