import { functionFacts } from "./functions.ts";
import { flag, type Infer, listOf, optional, record, text } from "./shape.ts";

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
