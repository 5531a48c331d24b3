import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { compile } from "./compile.ts";

/** Finds a fault that the parser let through and V8 did not, since V8 does not say where it is. */
export async function findRefusal(
  text: string,
  statements: StatementInfo[],
): Promise<number | undefined> {
  for (const { start, end } of statements) {
    const statement = text.slice(start, end);
    try {
      // This compiles the code, and runs none of it.
      new Function((await compile(statement)).code);
    } catch (error) {
      const name = /'(#[^']+)'/.exec((error as Error).message)?.[1];
      return start + (name ? Math.max(0, statement.indexOf(name)) : 0);
    }
  }
}
