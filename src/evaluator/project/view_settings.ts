import { UserError } from "../../shared/base/errors.ts";
import type { UserFunction, View } from "./code_settings.ts";
import { readTableOptions } from "../display/tabulate.ts";

/** Reads a setting that is a Map or list of pairs by class, or an object by class name. */
function readByClass<T>(
  setting: object,
  noun: string,
  read: (given: unknown) => T,
): [unknown, T][] {
  const pairs = Symbol.iterator in setting
    ? [...setting as Iterable<unknown>]
    : Object.entries(setting);
  return pairs.map((pair) => {
    const [type, given] = Array.isArray(pair) ? pair : [];
    if (typeof type !== "function" && typeof type !== "string") {
      throw new UserError(`Each ${noun} needs a class, or a class's name`);
    }
    return [type, read(given)];
  });
}

/** Reads the `views` setting. */
export function readViews(views: object): [type: unknown, view: View][] {
  return readByClass(
    views,
    "view",
    (view) => typeof view === "function" ? view as UserFunction : readTableOptions(view),
  );
}

/** Reads the `serializers` setting. */
export function readSerializers(serializers: object): [type: unknown, UserFunction][] {
  return readByClass(serializers, "serializer", (given) => {
    if (typeof given === "function") return given as UserFunction;
    throw new UserError("Each serializer is a function, as in (money) => money.cents");
  });
}
