// The values of particular packages, where no general rule gives a good form.
import { currentFormat } from "../formats.ts";
import { defined, type Foreign, has, type ShortForm } from "./form.ts";

/** A date of dayjs, moment or luxon. The first two leave the zone out of their `toJSON`. */
export function zonedDate(value: Foreign): ShortForm | undefined {
  const form = (name: string, zone: string | undefined, offset?: number | false): ShortForm => {
    const fixed = typeof offset === "number" && (offset ? value.format("Z") : "UTC");
    return { name, fields: { time: new Date(Number(value)), zone: zone || fixed || "local" } };
  };
  if (has(value, "$d", "$L", "utcOffset")) {
    const isFixed = value.$u || value.$offset !== undefined;
    return form("Dayjs", value.$x?.$timezone, !!isFixed && value.utcOffset());
  }
  if (has(value, "_isAMomentObject", "utcOffset")) {
    return form("Moment", value._z?.name, !!value._isUTC && value.utcOffset());
  }
  if (has(value, "isLuxonDateTime", "zoneName")) {
    return form("DateTime", value.zone.type === "system" ? undefined : value.zoneName);
  }
}

/** An amount of currency.js, whose `toJSON` leaves the symbol out. */
export function currency(value: Foreign): ShortForm | undefined {
  if (!has(value, "intValue", "s", "dollars", "format")) return undefined;
  return { name: "Currency", fields: { value: value.value, text: value.format() } };
}

/** A Map of Immutable.js, where its `toJSON` would lose the order or turn the keys into strings. */
export function immutableMap(value: Foreign): ShortForm | undefined {
  if (!has(value, "@@__IMMUTABLE_MAP__@@")) return undefined;
  const entries: [unknown, unknown][] = [...value.entries()];
  if (has(value, "@@__IMMUTABLE_ORDERED__@@")) return { state: entries };
  if (entries.some(([key]) => typeof key !== "string")) return { state: new Map(entries) };
}

/** The result of a query through pg. */
export function queryResult(value: Foreign): ShortForm | undefined {
  if (!has(value, "command", "rowCount", "rows", "_parsers")) return undefined;
  return { fields: { command: value.command, rowCount: value.rowCount, rows: value.rows } };
}

/** The result of `spawnSync`, without its process id and the second copy of its output. */
export function processResult(value: Foreign): ShortForm | undefined {
  if (!has(value, "pid", "output", "status", "signal", "stdout")) return undefined;
  const { pid: _pid, output, status, signal, stdout, stderr, ...rest } = value;
  const others = output?.length > 3 ? output.slice(3) : undefined;
  const fields = { status, signal: signal ?? undefined, stdout, stderr, others, ...rest };
  return { name: "ProcessResult", fields: defined(fields) };
}

/** The fields by which to know an error, and those that tell only of the machine or the package. */
export const INCIDENTAL: [signs: string[], keys: string[]][] = [
  [["isAxiosError"], ["isAxiosError", "config", "request"]],
  [["request", "response", "options"], ["request", "options", "timings", "input"]], // got and ky
  [["severity", "code", "routine"], ["length", "file", "line", "routine"]], // PostgreSQL
  [["driverError", "query"], ["driverError"]], // TypeORM, which copies its fields
  [["parent", "original", "sql"], ["original", "errors"]], // Sequelize
  [["clientVersion", "code"], ["clientVersion", "batchRequestIdx"]], // Prisma
  [["pid", "output", "stdout"], ["pid", "output"]], // execSync
];

/** The keys of an error that are worth saving. */
export function essentialKeys<K extends PropertyKey>(error: Foreign, keys: K[]): K[] {
  const kinds = INCIDENTAL.filter(([signs]) => has(error, ...signs));
  const omitted: PropertyKey[] = kinds.flatMap(([, own]) => own);
  if (omitted.length === 0 || currentFormat() < 3) return keys;
  return keys.filter((key) => !omitted.includes(key) && error[key] !== undefined);
}
