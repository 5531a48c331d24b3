import { UserError } from "../../shared/base/user_error.ts";
import type { View } from "./code_settings.ts";
import { readTableOptions } from "../display/tabulate.ts";

/** Reads the `views` setting: a Map or list of pairs by class, or an object by class name. */
export function readViews(views: object): [type: unknown, view: View][] {
  const pairs = Symbol.iterator in views ? [...views as Iterable<unknown>] : Object.entries(views);
  return pairs.map((pair) => {
    const [type, view] = Array.isArray(pair) ? pair : [];
    if (typeof type !== "function" && typeof type !== "string") {
      throw new UserError("Each view needs a class, or a class's name");
    }
    return [type, typeof view === "function" ? view : readTableOptions(view)];
  });
}
