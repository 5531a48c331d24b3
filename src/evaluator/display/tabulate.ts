import { didYouMean } from "../../shared/base/nearest_name.ts";
import { isRecord, isStrings } from "../../shared/settings/setting_checks.ts";
import { UserError } from "../../shared/base/errors.ts";
import { unshielded } from "../../shared/shield/shield.ts";
import { prototypesOf } from "../../shared/value/classes.ts";
import { getterNames } from "../../shared/value/hidden_state.ts";
import { withShortForms } from "./short_forms.ts";
import type { TableData } from "../../shared/protocol/requests.ts";

/** The fields to show, which may be getters or paths such as `address.city`, and the layout. */
export interface TableOptions {
  fields?: string[];
  vertical?: boolean;
}

const CELL: Deno.InspectOptions = { depth: 2, breakLength: Infinity, compact: true };

/** Checks a table's options, which may be just its fields. */
export function readTableOptions(given: unknown = {}): TableOptions {
  const options = isStrings(given) ? { fields: given } : given;
  const example = 'as in { fields: ["id", "name"], vertical: true }';
  if (!isRecord(options)) {
    throw new UserError(`A table's options are a list of fields, or an object, ${example}`);
  }
  const { fields, vertical, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) {
    const hint = didYouMean(unknown, ["fields", "vertical"]);
    throw new UserError(`A table has no option "${unknown}"${hint}`);
  }
  if (fields !== undefined && !isStrings(fields)) {
    throw new UserError(`A table's fields are a list of names, ${example}`);
  }
  return { fields, vertical: vertical === undefined ? undefined : Boolean(vertical) };
}

function hasFields(row: unknown): row is Record<string, unknown> {
  return typeof row === "object" && row !== null && !(row instanceof Date) &&
    !(row instanceof RegExp) && !(row instanceof Map) && !(row instanceof Set);
}

/** A row's own fields; for one with only private state, its class's getters. */
function fieldsOf(row: object): string[] {
  const own = Object.keys(row);
  return own.length > 0 ? own : getterNames(prototypesOf(row));
}

const MISSING = Symbol("missing");

function fieldValue(row: unknown, field: string): unknown {
  if (!hasFields(row)) return field === "value" ? row : MISSING;
  let value: unknown = row;
  for (const name of field in row ? [field] : field.split(".")) {
    if (value === null || value === undefined || !(name in Object(value))) return MISSING;
    const owner = value;
    value = (owner as Record<string, unknown>)[name];
    // An inherited function is a method, and stands for its result.
    if (typeof value === "function" && !Object.hasOwn(owner, name)) {
      value = unshielded(value.bind(owner));
    }
  }
  return value;
}

function cellText(value: unknown): string {
  if (value === MISSING) return "";
  return typeof value === "string" ? value : Deno.inspect(withShortForms(value), CELL);
}

/** The rows of a value, and their keys if it is a Map or an object of records. */
function rowsOf(value: unknown): { rows: unknown[]; keys?: unknown[] } {
  if (value instanceof Map) return { rows: [...value.values()], keys: [...value.keys()] };
  if (value instanceof Promise) throw new UserError("This is a promise: await it first");
  if (typeof value !== "object" || value === null) {
    throw new UserError(`A table needs rows or an object, and got ${Deno.inspect(value)}`);
  }
  // Reading an iterator would use it up, and might never end.
  if (value instanceof Iterator) throw new UserError("This is an iterator: call toArray() first");
  if (Symbol.iterator in value) return { rows: [...value as Iterable<unknown>] };
  const rows = Object.values(withShortForms(value) as object);
  const isKeyed = rows.length > 0 && rows.every((row) => hasFields(row) && !Array.isArray(row));
  return isKeyed ? { rows, keys: Object.keys(value) } : { rows: [value] };
}

/** A value's rows as text, at most `limit` of them. */
export function tabulate(value: unknown, options: TableOptions, limit = Infinity): TableData {
  const { rows: all, keys } = rowsOf(value);
  const rows = all.slice(0, limit);
  const shown = rows.map((row) => withShortForms(row));
  const known = new Set(shown.flatMap((row) => hasFields(row) ? fieldsOf(row) : ["value"]));
  const columns = [...options.fields ?? known];
  const values = rows.map((row, at) =>
    columns.map((field) => {
      const cell = fieldValue(shown[at], field);
      return cell === MISSING ? fieldValue(row, field) : cell;
    })
  );
  const absent = columns.find((_, at) => values.every((row) => row[at] === MISSING));
  if (absent !== undefined && rows.length > 0) {
    throw new UserError(`No row has the field "${absent}"${didYouMean(absent, known)}`);
  }
  if (keys) {
    columns.unshift("(key)");
    values.forEach((row, at) => row.unshift(keys[at]));
  }
  const isNumber = (cell: unknown): boolean => typeof cell === "number" || typeof cell === "bigint";
  return {
    columns,
    rows: values.map((row) => row.map(cellText)),
    numeric: columns.map((_, at) =>
      values.some((row) => isNumber(row[at])) &&
      values.every((row) => isNumber(row[at] ?? 0) || row[at] === MISSING)
    ),
    vertical: options.vertical,
    total: all.length,
  };
}
