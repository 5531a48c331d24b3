// The values of particular packages, where no general rule gives a good form.
import { currentFormat } from "../formats.ts";
import { defined, type Foreign, has, type ShortForm } from "./form.ts";

/** A date of dayjs, moment or luxon. Their `toJSON` leaves out the locale, and may lose the zone. */
export function zonedDate(value: Foreign): ShortForm | undefined {
  const offsetText = (): string => value.utcOffset() ? value.format("Z") : "UTC";
  const form = (name: string, zone: string | false, more: object): ShortForm => {
    const time = new Date(Number(value));
    return { name, fields: defined({ time, zone: zone || "local", ...more }) };
  };
  const unlessEnglish = (locale: string): object => locale === "en" ? {} : { locale };
  if (has(value, "$d", "$L", "utcOffset")) {
    const isFixed = value.$u || value.$offset !== undefined;
    const zone = value.$x?.$timezone || (isFixed && offsetText());
    return form("Dayjs", zone, unlessEnglish(value.$L));
  }
  if (has(value, "_isAMomentObject", "utcOffset")) {
    const zone = value._z?.name || (value._isUTC && offsetText());
    return form("Moment", zone, unlessEnglish(value.locale()));
  }
  if (has(value, "isLuxonDateTime", "zoneName", "loc")) {
    return form("DateTime", value.zone.type !== "system" && value.zoneName, luxonSettings(value));
  }
}

/** How a value of luxon's is printed, and why it is invalid. A locale that nobody chose is the machine's. */
function luxonSettings({ loc, invalid }: Foreign): Record<string, unknown> {
  const { specifiedLocale: locale, numberingSystem, outputCalendar } = loc;
  const all = { locale, numberingSystem, outputCalendar, invalid: invalid?.reason };
  return Object.fromEntries(Object.entries(all).filter(([, setting]) => setting));
}

/** A Duration of luxon, whose `toJSON` rounds, and counts milliseconds as seconds. */
export function luxonDuration(value: Foreign): ShortForm | undefined {
  if (!has(value, "isLuxonDuration", "values", "loc")) return undefined;
  return { name: "LuxonDuration", fields: { ...value.values, ...luxonSettings(value) } };
}

/** A Binary of bson, whose `toJSON` leaves the subtype out. A UUID has only one. */
export function bsonBinary(value: Foreign): ShortForm | undefined {
  if (!has(value, "_bsontype", "sub_type", "toJSON") || "toHexString" in value) return undefined;
  return { name: "BsonBinary", fields: { base64: value.toJSON(), subtype: value.sub_type } };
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
