// What the evaluator can tell the host about a live function.
import { flag, type Infer, integer, listOf, optional, record, text } from "./shape.ts";

export const functionFacts = record({
  name: text,
  isClass: flag,
  /** Its code as it runs, without types. A built-in has none. */
  code: optional(text),
  /** Where it is written. Without V8's inspector, at best the file that it was imported from. */
  place: optional(record({
    file: text,
    line: optional(integer),
    column: optional(integer),
    unit: optional(integer),
  })),
});
export type FunctionFacts = Infer<typeof functionFacts>;

const imported = record({ specifier: text, url: text, exported: optional(text) });

/** What the evaluator knows that could lead to the docs of a live value, or of a member of one. */
export const docSubject = record({
  /** The import that the expression starts from. */
  imported: optional(imported),
  /** The import of the nearest class that the value is an instance of. */
  importedClass: optional(imported),
  /** The function or getter that it is. */
  fn: optional(functionFacts),
  /** The class that it, or the member's owner, belongs to. */
  owner: optional(functionFacts),
  /** The names of the classes or global objects that may declare the member, nearest first. */
  owners: listOf(text),
  isStatic: flag,
});
export type DocSubject = Infer<typeof docSubject>;
