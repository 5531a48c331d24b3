// A name that was meant as the user's own must not run a command just because it is unbound now,
// after `rr` or a failed import: `rm("a.txt")` would delete a file.
import type { StatementInfo } from "../../shared/code/compiled_code.ts";
import type { Session } from "./session.ts";

const IMPORT_CLAUSE = /^[ \t]*import\b\s*([^"'`(.=;]*)/gm;
const LOCAL_NAME = /(?<![\w$])(?!(?:as|from)\b|type\s+[\w${*])[\w$]+(?![\w$]|\s+as\b)/g;

/** Notes names as the user's. Those of an inspect or binding session end with it. */
export function claimNames(session: Session, names: string[]): void {
  if (session.options.scope !== 0) return;
  for (const name of names) session.consoleState.userNames.add(name);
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
  const names = session.consoleState.userNames;
  const imported = sources.files.flatMap(({ compiled: { statements }, text }) =>
    statements.filter(({ isImport }) => isImport).flatMap((each) => namesOf(each, text))
  );
  const current = main?.compiled.statements[mainIndex];
  for (const each of imported.concat(current ? namesOf(current, main!.text) : [])) names.add(each);
  return names.has(name);
}
