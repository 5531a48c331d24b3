import assert from "node:assert/strict";
import { assertHas, runSession } from "../../support/irt.ts";
import { answers, LIB } from "./support.ts";

const FILES = {
  "lib.ts": LIB,
  "types.ts": `/** A line. */
export interface Entry { /** In cents. */ sum: number }
/** Names a line. */
export type Id = string;`,
  "package.json": '{ "dependencies": { "pad": "1.0.0" } }',
  "node_modules/pad/package.json":
    '{ "name": "pad", "version": "1.0.0", "type": "module", "main": "main.js", "types": "types.d.ts" }',
  "node_modules/pad/main.js":
    "export function pad(t, w) {}\nexport class Box { fill(c) {} }\nexport const box = () => new Box();",
  "node_modules/pad/types.d.ts": `/** Pads a text. */
export function pad(text: string, width: number): string;
export class Box { /** Fills the box. */ fill(char: string): void }`,
};

Deno.test("ri takes names and live values", async () => {
  const expected = {
    "ri [].flatMap": ["Array.prototype.flatMap", "flatMap<U, This", "Calls a defined callback"],
    "ri Deno.readFile": ["function readFile(", "path: string | URL", "entire contents of a file"],
    "ri Map#get": ["get(key: K): V | undefined"],
    "ri new Map().size": ["Map.prototype.size"],
    "ri read": ["Deno.readTextFile  function"],
    "ri _throws": ["function _throws(expected:", "Tests that the statement before threw"],
    "ri total": ["lib.ts:6", "function total(items: Item[]): number", "Adds up the prices."],
    "ri cart.add": ["Cart.prototype.add", "add(item: T): this", "Adds an item."],
    "ri cart.first": ["Cart.prototype.first", "The first item."],
    "ri cart": ["Cart  class, lib.ts:10"],
    "ri Cart#add": ["Cart.prototype.add  method, lib.ts:19", "add(item: T): this", "Adds an item."],
    "ri Cart#ad": ['There are no docs for Cart#ad (did you mean "Cart#add"?)'],
    "ri Ledger#post": ["Ledger.prototype.post  method, (irt):8", "post(n: number)", "Posts."],
    "ri Entry": ["Entry  interface, types.ts:2", "interface Entry", "A line.", "Members:\n  sum"],
    "ri Entry.sum": ["sum: number", "In cents."],
    "ri Id": ["Id  type, types.ts:4", "type Id = string", "Names a line."],
    "ri Pair": ["type Pair<T> = [T, T]"],
    "ri join": ["join(...paths: string[]): string", "Join all arguments"],
    "ri Buffer.alloc": ["Buffer.alloc  method", "Allocates a new `Buffer`"],
    "ri half": ["(irt):6", "half(n: number): number", "Halves."],
    "ri scale": ["(irt):7", "scale(mine: boolean)"],
    "ri pad": ["function pad(text: string, width: number): string", "Pads a text."],
    "ri(box().fill)": ["fill(char: string): void", "Fills the box."],
    "pri Deno.exit()": ["function exit(code?: number): never"],
    "ri Array#mpa": ['There are no docs for Array#mpa (did you mean "Array#map"?)'],
    "ri 1": ["There is no list of matches"],
    'ri "includes"': ["1. Array.prototype.includes", "2. String.prototype.includes"],
    "ri 2": ["String.prototype.includes  method"],
    "ri 99": ["Pick a number from 1 to"],
    "ri delete": ["1. Map.prototype.delete"],
  };
  const { stdout } = await runSession([
    'import { Cart, scale, total } from "./lib.ts"',
    'import { box, pad } from "pad"',
    "const cart = new Cart(), read = Deno.readTextFile",
    "",
    "/** Halves. */",
    "const half = (n: number): number => n / 2",
    "function scale(mine: boolean) {}",
    "class Ledger { /** Posts. */ post(n: number) {} }",
    'import type { Entry } from "./types.ts"; import { Id } from "./types.ts"',
    'import { join } from "node:path"; type Pair<T> = [T, T]',
    ...Object.keys(expected),
  ], FILES);
  const printed = answers(stdout);
  for (const [entry, parts] of Object.entries(expected)) assertHas(printed[entry], ...parts);
  assert.doesNotMatch(stdout, /the getter ran/);
});
