// What the evaluator can tell the host about a live function.
import { flag, type Infer, integer, optional, record, text } from "./shape.ts";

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
