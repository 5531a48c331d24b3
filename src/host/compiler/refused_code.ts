import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import { compile } from "./compile.ts";

/** Returns the offset of a syntax error that only V8 has found, since V8 gives no position. */
export async function locateEngineSyntaxError(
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
