export const SHOP = {
  "tsconfig.json": `{ "compilerOptions": { "strict": true, "paths": { "@/*": ["./src/*"] } } }`,
  "package.json": '{ "dependencies": { "padder": "1.0.0" } }',
  "node_modules/padder/package.json":
    '{ "name": "padder", "version": "1.0.0", "type": "module", "main": "main.js", "types": "t.d.ts" }',
  "node_modules/padder/main.js": "export const pad = (text) => text;",
  "node_modules/padder/t.d.ts": "export function pad(text: string, width?: number): string;",
  "src/users.ts": `export interface User { name: string; emails: string[] }
export type Role = "admin" | "guest";
/** Finds a user.
 * The second line. */
export function getUser(id = 1): User {
  console.log("getUser ran");
  return { name: "Ann", emails: [] };
}
export async function loadUser(): Promise<User> { return getUser() }
export function grant(role: Role, options: { notify?: boolean; expires?: Date }): void {}`,
  "src/money.ts":
    "export function toCents(n: number) { return n * 100 }\nexport default class Purse {}",
  "src/env.d.ts": "declare const BUILD_ID: string;",
  "irt_helper.ts": "export const helped = (): Date => new Date(0);",
};
