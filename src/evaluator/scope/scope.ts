import type { Site } from "../../shared/protocol/events.ts";
import { shield, shielded } from "../../shared/shield/shield.ts";
import { Cell, type EnclosingNames } from "./cell.ts";

/** The extra names that a session can use: a caller's locals, or a value's members. */
export interface Outer extends EnclosingNames {
  /** Whether an assignment at the prompt reaches these names, or declares one of its own. */
  readonly assignable: boolean;
  names(): string[];
  /** A name's value, if it can be had without running any of the user's code. */
  peek(name: string): unknown;
}

/** Where a name came from, if it was imported. */
export interface Origin {
  specifier: string;
  /** The URL of the file that imported it. */
  from: string;
  /** The export's name; null for the whole namespace. */
  exported: string | null;
}

/** What encloses a scope. */
export interface ScopeOptions {
  parent?: Scope;
  outer?: Outer;
  self?: unknown;
  /** Evaluates code where it can see a class's private names. */
  evaluate?: (code: string) => unknown;
}

/** The names that every scope has without declaring them. */
export const SPECIAL_NAMES: ReadonlySet<string> = new Set(["_", "__", "_error"]);

/** What `skip` returns, so that its call sets no `_`, while that of a user's own `skip` does. */
export const NO_VALUE = Symbol("no value");

const GLOBALS = globalThis as Record<string, unknown>;
const notDefined = shield((name: string) => new ReferenceError(`${name} is not defined`));

/** The variables of a file or session, and its `_`. */
export class Scope implements EnclosingNames {
  readonly options: ScopeOptions;
  hasLast = false;
  /** The top-level statement that made `_`, where that is known. */
  lastSite: Site | undefined;
  /** Whether some code, such as an `eval` or a nested session, can reach any of its names. */
  isDynamic = false;
  lastError: unknown;
  /** `__`: the value of each prompt line. */
  readonly results: unknown[] = [];
  readonly origins = new Map<string, Origin>();
  /** What `using` must dispose of when the scope ends, oldest first. */
  readonly disposers: (() => unknown)[] = [];
  /** The names that an assignment may declare while the current statement runs. */
  declarable: readonly string[] | undefined;
  readonly #cells = new Map<string, Cell>();
  readonly #undos = new Map<string, (() => void)[]>();
  /** The results in the order in which they came. */
  readonly #recent: unknown[] = [];
  #last: unknown;

  constructor(options: ScopeOptions = {}) {
    this.options = Object.assign(Object.create(null), options);
    if (options.parent) options.parent.isDynamic = true;
  }

  get last(): unknown {
    return this.#last;
  }

  set last(value: unknown) {
    if (value === NO_VALUE) return;
    this.#last = value;
    this.hasLast = true;
    this.lastSite = undefined;
  }

  /** Keeps an entry's value as `__[n]` for each of its lines, and as `__[-1]`. */
  addResult(lines: number[], value: unknown): void {
    for (const line of lines) this.results[line] = value;
    const recent = this.#recent, back = recent.push(value);
    Reflect.defineProperty(this.results, -back, { get: () => recent[recent.length - back] });
  }

  cell(name: string): Cell {
    return shielded(() => this.#cellOf(name));
  }

  #cellOf(name: string): Cell {
    let cell = this.#cells.get(name);
    if (!cell) {
      this.#cells.set(name, cell = new Cell(name, this));
      const { parent, outer } = this.options;
      const isGlobal = !parent && !outer && name in globalThis && !SPECIAL_NAMES.has(name);
      if (isGlobal) cell.readGlobalDirectly();
    }
    return cell;
  }

  /** Returns a function that restores the current `_`. */
  rememberLast(): () => void {
    const { last, hasLast, lastSite } = this;
    return (): void => void ([this.#last, this.hasLast, this.lastSite] = [last, hasLast, lastSite]);
  }

  /** Returns a function that restores a name's current declaration. */
  rememberName(name: string): () => void {
    const cell = this.cell(name), declaration = cell.save(), origin = this.origins.get(name);
    return (): void => {
      cell.restore(declaration);
      if (origin) this.origins.set(name, origin);
      else this.origins.delete(name);
    };
  }

  /** Stores the functions that `undo` calls for a step. */
  remember(step: string, restorers: (() => void)[]): void {
    this.#undos.set(step, restorers);
  }

  undo(step: string): void {
    for (const restore of this.#undos.get(step) ?? []) restore();
  }

  /** Whether a name of this scope stands for its import, and has not been declared again since. */
  isImport(name: string): boolean {
    return this.origins.has(name) && this.cell(name).save()?.get !== undefined;
  }

  /** Whether the user has declared this name, here or in an enclosing scope. */
  declares(name: string): boolean {
    const { outer, parent } = this.options;
    return shielded(() =>
      Boolean(this.#cells.get(name)?.declared || outer?.has(name) || parent?.declares(name))
    );
  }

  /** The user's names, innermost first. */
  names(): string[] {
    const { outer, parent } = this.options;
    const own = [...this.#cells.values()].filter((cell) => cell.declared).map((cell) => cell.name);
    return [...new Set([...own, ...outer?.names() ?? [], ...parent?.names() ?? []])];
  }

  /** The value of one of the user's names or of `_`, without running any of the user's code. */
  peek(name: string): unknown {
    const { outer, parent } = this.options;
    const cell = this.#cells.get(name);
    try {
      if (cell?.declared) return cell.v;
      if (outer?.has(name)) return outer.peek(name);
      if (parent?.declares(name)) return parent.peek(name);
      return SPECIAL_NAMES.has(name) ? this.get(name) : undefined;
    } catch {
      return undefined; // Not yet initialised, or an import that is only a type.
    }
  }

  has(name: string): boolean {
    return name in GLOBALS || shielded(() => SPECIAL_NAMES.has(name) || this.declares(name));
  }

  get(name: string): unknown {
    const { outer, parent } = this.options;
    if (outer && shielded(() => outer.has(name))) return outer.get(name);
    if (parent?.declares(name)) return parent.cell(name).v;
    if (name === "_") return this.#last;
    if (name === "__") return this.results;
    if (name === "_error") return this.lastError;
    if (name in GLOBALS) return GLOBALS[name];
    throw notDefined(name);
  }

  set(name: string, value: unknown): void {
    const { outer, parent } = this.options;
    const mayDeclare = shielded(() => this.declarable?.includes(name));
    const reachesOut = !mayDeclare || outer?.assignable;
    if (reachesOut && outer && shielded(() => outer.has(name))) outer.set(name, value);
    else if (reachesOut && parent?.declares(name)) parent.cell(name).v = value;
    else if (name === "_") this.last = value;
    // A file's names never land on `globalThis`, so assigning to a global's name hides it.
    else if (mayDeclare || name in GLOBALS) this.cell(name).let = value;
    else throw notDefined(name);
  }
}
