// Puts a value in the place of a module's export or of an object's property.
import { UserError } from "../../shared/base/errors.ts";
import { isProxy } from "../../shared/deno/native_types.ts";
import { unshielded } from "../../shared/shield/shield.ts";
import { CommonJsExports, requiredSlot, shareSlots } from "../modules/external_exports.ts";
import { ModuleExports, namespaceOwner } from "../modules/module_exports.ts";

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, set } = Reflect;

/** One export or property. */
export interface Member {
  /** The same for every way to the member, such as a re-export. */
  identity: object;
  /** Its value as the user's code sees it. */
  read(): unknown;
  /** Returns a function that restores it. */
  replace(value: unknown): () => void;
}

/** Defines a property as the user's own mock would be. Returns a function that restores it. */
function replaceProperty(object: object, key: PropertyKey, value: unknown): (() => void) | false {
  return unshielded(() => {
    const before = getOwnPropertyDescriptor(object, key);
    const { enumerable = false, configurable = true } = before ?? {};
    // A proxy, such as `process.env`, may not take back its own descriptors.
    const put = (descriptor: PropertyDescriptor): boolean =>
      isProxy(object) && !before?.get
        ? set(object, key, descriptor.value)
        : defineProperty(object, key, descriptor);
    return put({ value, writable: true, enumerable, configurable }) &&
      (() => void unshielded(() => before ? put(before) : deleteProperty(object, key)));
  });
}

/** Bundlers lock the properties of `module.exports`. Importers then get a copy that reads the slots. */
function replaceByCopy(object: object): () => void {
  const copy = Object.create(Object.getPrototypeOf(object));
  for (const key of Object.getOwnPropertyNames(object)) {
    const { enumerable } = getOwnPropertyDescriptor(object, key)!,
      slot = requiredSlot(object, key)!;
    defineProperty(copy, key, { get: () => slot.value, enumerable });
  }
  shareSlots(object, copy);
  return requiredSlot(object, null)!.replace(copy);
}

function propertyOf(object: object, key: PropertyKey, isModule: boolean): Member {
  // The object may be a `module.exports`, whose members have been imported by name.
  const slot = requiredSlot(object, key as string)!;
  return {
    identity: slot,
    read: () => unshielded(() => slot.value),
    replace(value): () => void {
      const restore = replaceProperty(object, key, value) ||
        (isModule && typeof object !== "function" && replaceByCopy(object));
      if (!restore) {
        throw new UserError(
          `Cannot replace ${String(key)}, since the object is frozen or has locked it. ` +
            "If it is a module's export, name the module, or use stub_module.",
        );
      }
      const restoreSlot = slot.replace(value);
      return () => (restore(), restoreSlot());
    },
  };
}

/** Finds an export of a module, or a property of an object, own or inherited. */
export function findMember(owner: object, key: PropertyKey): Member | undefined {
  const exports = owner instanceof ModuleExports ? owner : namespaceOwner(owner);
  if (!exports) {
    const isThere = unshielded(() => key in owner) || owner === process.env;
    return isThere ? propertyOf(owner, key, false) : undefined;
  }
  const value = exports instanceof CommonJsExports ? exports.value : undefined;
  const isProperty = Object(value) === value && key in Object(value) &&
    (key !== "default" || Object(value).__esModule);
  if (isProperty) return propertyOf(value!, key, true);
  const slot = typeof key === "string" ? exports.slot(key) : undefined;
  return slot && {
    identity: slot,
    read: () => slot.value,
    replace(replacement): () => void {
      if (Object(value) === value) shareSlots(value!, replacement);
      return slot.replace(replacement);
    },
  };
}
