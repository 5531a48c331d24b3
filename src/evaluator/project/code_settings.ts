import type { TableOptions } from "../display/tabulate.ts";

/** A function from a config file or a plugin. */
export type UserFunction = (...args: unknown[]) => unknown;

/** How to print the instances of a class. */
export type View = TableOptions | UserFunction;

/** What the config files and plugins have added to irt. */
export class CodeSettings {
  readonly commands = new Map<string, UserFunction>();
  /** By class, or by a class's name. */
  readonly views = new Map<unknown, View>();
  readonly serializers = new Map<unknown, UserFunction>();
  readonly sessionHooks: UserFunction[] = [];
}
