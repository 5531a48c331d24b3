// TypeScript merges the enums and namespaces of one name. Here each is a statement of its own, and
// may be typed much later, so that is settled as they run.
import type { Cell } from "./cell.ts";

/** An enum or a namespace. */
export type Container = Record<string | number, unknown>;

/** Runs the body of an enum, which calls `add` for each member. */
export type EnumBody = (
  members: Container,
  add: (name: string, value?: unknown) => unknown,
  self: Container,
) => void;

/** For each container: whether a declaration of it has left its first member to start at zero. */
const containers = new WeakMap<object, boolean>();
const { apply } = Reflect;
const { propertyIsEnumerable } = Object.prototype;

/** Whether a bare name in the body of a container means one of its members. */
export function holds(container: Container, name: string): boolean {
  // As keys of an enum, those two are values that map back to a name.
  return name !== "NaN" && name !== "Infinity" && apply(propertyIsEnumerable, container, [name]);
}

/** What to assign to for a bare name: the member of a container, or else the name's cell. */
export function memberOrCell(name: string, cell: Cell, around: Container[]): { v: unknown } {
  const container = around.find((each) => holds(each, name));
  return !container ? cell : {
    get v(): unknown {
      return container[name];
    },
    set v(value) {
      container[name] = value;
    },
  };
}

/** Lets a later enum of the same name extend a namespace. */
export function noteNamespace(value: unknown): void {
  if (typeof value === "object" && value && !containers.has(value)) containers.set(value, false);
}

/** The object for an enum's members: the earlier one, where TypeScript would merge the two. */
export function containerFor(earlier: unknown, names: string[], startsAtZero: boolean): Container {
  const hadZero = containers.get(earlier as Container);
  const merges = hadZero !== undefined && !(hadZero && startsAtZero) &&
    !names.some((name) => Object.hasOwn(earlier as Container, name));
  const members = merges ? earlier as Container : {};
  containers.set(members, startsAtZero || (merges && hadZero));
  return members;
}

/** Adds an enum's members, and returns the enum. */
export function fillEnum(members: Container, body: EnumBody): Container {
  let next = 0;
  body(members, (name, value = next) => {
    members[name] = value;
    if (typeof value === "number") {
      members[value] = name;
      next = value + 1;
    }
    return value;
  }, members);
  return members;
}
