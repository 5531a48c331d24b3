import { DatabaseSync } from "node:sqlite";

/** The shop's database. It is in memory unless DATABASE names a file. */
export const db: DatabaseSync = new DatabaseSync(Deno.env.get("DATABASE") ?? ":memory:");

db.exec(`
  CREATE TABLE IF NOT EXISTS products (id INTEGER PRIMARY KEY, name TEXT, price REAL);
  INSERT OR IGNORE INTO products VALUES (1, 'tea', 4), (2, '抹茶', 12.5), (3, 'cup', 7);
`);

/** Logs a statement and runs it. */
export function query(sql: string, ...values: (string | number)[]): Record<string, unknown>[] {
  console.log(`SQL ${sql}`);
  return db.prepare(sql).all(...values);
}
