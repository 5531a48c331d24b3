// A name that was meant as the user's own must not run a command just because it is unbound now,
// after `rr` or a failed import: `rm("a.txt")` would delete a file.
import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import type { Invocation } from "../run/invocation.ts";
import type { RunState } from "../run/run_state.ts";
import type { Session } from "./session.ts";

const IMPORT_CLAUSE = /^[ \t]*import\b\s*([^"'`(.=;]*)/gm;
const LOCAL_NAME = /(?<![\w$])(?!(?:as|from)\b|type\s+[\w${*])[\w$]+(?![\w$]|\s+as\b)/g;

const claims = new WeakMap<Invocation, { runState: RunState; names: Set<string> }>();
const scanned = new WeakSet<object>();

/** They pass to the run that `rr` starts, and not to the next file of a suite. */
function claimsOf({ invocation, runState }: Session): Set<string> {
  const last = claims.get(invocation);
  if (last?.runState === runState) return last.names;
  const names = last?.runState.leaveRequest?.kind === "run" ? last.names : new Set<string>();
  claims.set(invocation, { runState, names });
  return names;
}

/** Notes names as the user's. Those of an inspect or binding session end with it. */
export function claimNames(session: Session, names: string[]): void {
  if (session.options.scope === 0) { for (const name of names) claimsOf(session).add(name); }
}

/** The names that some code imports, whether or not it parses. */
export function importedNames(code: string): string[] {
  return [...code.matchAll(IMPORT_CLAUSE)].flatMap(([, clause]) => clause.match(LOCAL_NAME) ?? []);
}

/** The names that a statement declares, or would have if it had not failed. */
export function namesOf(statement: StatementInfo, text: string): string[] {
  const { declares = [], assigns = [], isImport, start, end } = statement;
  return isImport ? importedNames(text.slice(start, end)) : [...declares, ...assigns];
}

/** Whether the user has ever had this name for their own, at the prompt or in the file. */
export function isClaimed(session: Session, name: string): boolean {
  const { sources, main, mainIndex } = session.runState;
  const names = claimsOf(session);
  for (
    const { compiled: { statements }, text } of sources.files.filter((each) => !scanned.has(each))
  ) {
    for (const statement of statements) {
      if (statement.isImport) namesOf(statement, text).forEach((each) => names.add(each));
    }
  }
  sources.files.forEach((each) => scanned.add(each));
  const current = main?.compiled.statements[mainIndex];
  if (current) namesOf(current, main!.text).forEach((each) => names.add(each));
  return names.has(name);
}
