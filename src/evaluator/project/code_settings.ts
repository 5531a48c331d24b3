import type { TableOptions } from "../display/tabulate.ts";
import type { AnyFunction } from "../../shared/shield/shield.ts";

/** How to print the instances of a class. */
export type View = TableOptions | AnyFunction;

/** What the config files and plugins have added to irt. */
export class CodeSettings {
  readonly commands = new Map<string, AnyFunction>();
  /** By class, or by a class's name. */
  readonly views = new Map<unknown, View>();
  readonly serializers = new Map<unknown, AnyFunction>();
  readonly sessionHooks: AnyFunction[] = [];
}
