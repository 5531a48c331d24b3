// SQLite reads the system's clock by itself. In a trial it must agree with `Date.now()`, or a saved
// `current_date` would go unnoticed, and a comparison of the two clocks would fail.
import type { DatabaseSync, SQLInputValue } from "node:sqlite";

/** Each date function, and the index of its argument that is a time. */
const FUNCTIONS = { date: 0, time: 0, datetime: 0, julianday: 0, unixepoch: 0, strftime: 1 };
const KEYWORDS = { current_date: "date", current_time: "time", current_timestamp: "datetime" };

/** Makes `node:sqlite` take the present moment from `now`. */
export function setSqliteClock(now: () => number): void {
  const { DatabaseSync } = process.getBuiltinModule("node:sqlite");
  const { prototype } = DatabaseSync, { prepare } = prototype;
  const adapted = new WeakSet<DatabaseSync>();
  let plain: DatabaseSync | undefined;
  const call = (name: string, args: SQLInputValue[]): SQLInputValue => {
    const at = FUNCTIONS[name as keyof typeof FUNCTIONS], time = `${args[at] ?? ""}`.toLowerCase();
    const isSubsecond = time.startsWith("subsec");
    if (args.length === at || time === "now" || isSubsecond) {
      args.splice(at, isSubsecond ? 0 : 1, new Date(now()).toISOString());
    }
    const sql = `select ${name}(${args.map(() => "?")}) as value`;
    const statement = prepare.call(plain ??= new DatabaseSync(":memory:"), sql);
    // Without this an integer would come back as a real.
    statement.setReadBigInts(true);
    return statement.get(...args)!.value;
  };
  const adapt = (db: DatabaseSync): void => {
    const options = { varargs: true, deterministic: true, useBigIntArguments: true };
    for (const name of Object.keys(FUNCTIONS)) {
      db.function(name, options, (...args) => call(name, args));
    }
    for (const [keyword, name] of Object.entries(KEYWORDS)) {
      db.function(keyword, () => call(name, []));
    }
  };
  for (const key of ["prepare", "exec"] as const) {
    const apply = (real: () => unknown, db: DatabaseSync, args: unknown[]): unknown => {
      if (!adapted.has(db) && db.isOpen) adapted.add(db), adapt(db);
      return Reflect.apply(real, db, args);
    };
    Reflect.set(prototype, key, new Proxy(prototype[key], { apply }));
  }
}
