// Shows a response or a row as it would be saved, in place of the internals of its package.
import { orUndefined } from "../../shared/base/errors.ts";
import { types } from "../../shared/deno/native_types.ts";
import { Deferred } from "../../shared/value/forms/form.ts";
import { isOfDomClass } from "../../shared/value/forms/markup.ts";
import { shortFormOf } from "../../shared/value/forms/short_forms.ts";
import type { Load } from "../../shared/value/to_tree.ts";
import { className, findProperty } from "../reflection/reflection.ts";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const MAX_DEPTH = 7;
const MAX_ITEMS = 100;
const MAX_VISITED = 10_000;
/** The prompt does not wait longer than this for a body. */
const PATIENCE_MS = 500;

const verbatim = (text: string): object => ({ [INSPECT]: () => text });

/**
 * A value to print, in which each part that has a short form is replaced by it. With `loads`, a body
 * is filled in once those have run. No getter of a plain object is run.
 */
export function withShortForms(root: unknown, loads?: Load[]): unknown {
  const open = new Set<object>();
  let budget = MAX_VISITED;
  const replaced = (value: object): unknown => {
    const form = orUndefined(() => shortFormOf(value, (rule) => rule.isShown));
    if (typeof form?.state === "string") return verbatim(form.state.trimEnd());
    if (form?.state !== undefined) return walk(form.state);
    if (form) {
      const name = form.name ?? className(value);
      const shown = new ({ [name]: class {} })[name]() as Record<string, unknown>;
      for (const [key, part] of Object.entries(form.fields!)) {
        shown[key] = part instanceof Deferred ? verbatim("[not read]") : walk(part);
        if (!(part instanceof Deferred)) continue;
        const fill = (body: unknown): unknown =>
          body === undefined ? delete shown[key] : shown[key] = body;
        loads?.push(async () => void await part.load(PATIENCE_MS).then(fill, () => {}));
      }
      return shown;
    }
    // A request or a query that has not been sent would fill the screen.
    const isBuilder = typeof findProperty(value, "then")?.value === "function";
    if (isBuilder && Object.keys(value).length > 8) {
      return verbatim(`${className(value)} { <not awaited> }`);
    }
    const isArray = Array.isArray(value);
    if (Object.getPrototypeOf(value) !== (isArray ? Array : Object).prototype) return value;
    const keys = isArray ? Array(Math.min(value.length, MAX_ITEMS)).keys() : Object.keys(value);
    const changes = [...keys].flatMap((key) => {
      const part = Object.getOwnPropertyDescriptor(value, key)?.value, shown = walk(part);
      return Object.is(part, shown) ? [] : [[key, { value: shown, enumerable: true }]];
    });
    if (changes.length === 0) return value;
    const own = { ...Object.getOwnPropertyDescriptors(value), ...Object.fromEntries(changes) };
    return Object.defineProperties(isArray ? [] : {}, own);
  };
  const walk = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    // Reading a proxy runs its code, but a DOM's forms and lists are proxies too.
    if (types.isProxy(value) && !orUndefined(() => isOfDomClass(value))) return value;
    if (open.has(value) || open.size > MAX_DEPTH || --budget < 0) return value;
    open.add(value);
    const shown = replaced(value);
    open.delete(value);
    return shown;
  };
  return walk(root);
}
