import { expandHome, resolve } from "../base/paths.ts";
import { UserError } from "../base/user_error.ts";
import { listOf, text } from "../protocol/shape.ts";
import type { CommandCall } from "../session/command.ts";
import type { Session } from "../session/session.ts";
import { argumentList } from "../syntax/pieces.ts";
import { splitStatements } from "../syntax/split.ts";

/** The strings that quoted arguments spell, or nothing if they are not all plain string literals. */
function literalStrings(args: string): string[] | undefined {
  try {
    const [{ expression: { elements } }] = splitStatements(argumentList(args));
    const values = elements.map((node: { value?: unknown }) => node.value);
    return values.every((value: unknown) => typeof value === "string") ? values : undefined;
  } catch {
    return undefined;
  }
}

/** Whether arguments are JavaScript: in parentheses, or starting with a quote. */
export function isCode(call: CommandCall): boolean {
  return call.isCall || /^["'`]/.test(call.text);
}

/** Evaluates arguments to strings. Literals are read here, so the user's code cannot alter them. */
export async function stringArguments(session: Session, args: string): Promise<string[]> {
  return literalStrings(args) ?? await session.act("strings", listOf(text), { args });
}

/** A command's one argument: bare words as they stand, or a quoted or computed string. */
export async function textArgument(
  session: Session,
  call: CommandCall,
): Promise<string | undefined> {
  if (!call.text) return undefined;
  if (!isCode(call)) return call.text;
  const values = await stringArguments(session, call.text);
  if (values.length !== 1) {
    throw new UserError(`${call.name} takes one argument, and got ${values.length}`);
  }
  return values[0];
}

/** A command's one argument as an absolute path, from the working directory. */
export async function pathArgument(
  session: Session,
  call: CommandCall,
): Promise<string | undefined> {
  const path = await textArgument(session, call);
  return path ? resolve(expandHome(path)) : undefined;
}

/** A command's one argument as a whole number. */
export function countArgument({ name, text }: CommandCall): number | undefined {
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw new UserError(`${name} takes a whole number, and got ${text}`);
  return Number(text);
}

/** An argument that must be there. */
export function required<T>(value: T | undefined, { name, commands }: CommandCall): T {
  if (value === undefined) {
    throw new UserError(`${name} needs an argument: ${name} ${commands.find(name)?.usage}`);
  }
  return value;
}
