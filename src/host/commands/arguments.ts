import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { expandHome, resolve } from "../../shared/base/paths.ts";
import { literalValue, NOT_LITERAL } from "../compiler/literal_value.ts";
import { isStrings } from "../../shared/settings/setting_checks.ts";
import type { CommandCall } from "../console/command.ts";
import type { Session } from "../console/session.ts";
import type { AstNode } from "../compiler/syntax/ast.ts";
import { argumentList } from "../compiler/syntax/pieces.ts";
import { splitStatements } from "../compiler/syntax/split.ts";
import { approve } from "./trust.ts";
import { statOf } from "../../shared/base/files.ts";

/** The expression of each argument, or nothing if they are not JavaScript. */
export function parseArguments(args: string): AstNode[] | undefined {
  const [first, more] = orUndefined(() => [...splitStatements(argumentList(args))]) ?? [];
  const { type, elements } = first?.expression ?? {};
  return !more && type === "ArrayExpression" && !elements.includes(null) ? elements : undefined;
}

/** The values that arguments spell out, or nothing if any of them has to be computed. */
export function literalArguments(args: string): unknown[] | undefined {
  const values = parseArguments(args)?.map(literalValue);
  return values?.includes(NOT_LITERAL) ? undefined : values;
}

/** Whether arguments are JavaScript: in parentheses, or starting with a quote. */
export function isCode(call: CommandCall): boolean {
  return call.isCall || /^["'`]/.test(call.text);
}

/** Evaluates arguments to strings. Literals are read here, so the user's code cannot alter them. */
async function stringArguments(session: Session, args: string): Promise<string[]> {
  const literals = literalArguments(args);
  return isStrings(literals) ? literals : await session.act("strings", { args });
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
  if (!path) return undefined;
  if (isCode(call) && !literalArguments(call.text)) await approve(session, `${call.name} ${path}`);
  return resolve(expandHome(path));
}

/** A command's one argument as a whole number. */
export function countArgument({ name, text }: CommandCall): number | undefined {
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw new UserError(`${name} takes a whole number, and got ${text}`);
  return Number(text);
}

/** Makes a test from an argument that is a text to look for, or a `/pattern/`. */
export function matcherFor(pattern: string): (candidate: string) => boolean {
  const [, source, flags] = /^\/(.+)\/([a-z]*)$/.exec(pattern) ?? [];
  if (!source) return (candidate) => candidate.includes(pattern);
  const regExp = new RegExp(source, flags);
  return (candidate) => candidate.search(regExp) >= 0;
}

/** An argument that must be there. */
export function required<T>(value: T | undefined, { name, commands }: CommandCall): T {
  if (value === undefined) {
    throw new UserError(`${name} needs an argument: ${name} ${commands.find(name)?.usage}`);
  }
  return value;
}

/** The text after a command that must have some. */
export function requiredText(call: CommandCall): string {
  return required(call.text || undefined, call);
}

/** Whether something is at a path that the user has typed. */
export function exists(typed: string): boolean {
  return statOf(expandHome(typed)) !== undefined;
}
