// Joins what the types say of an entry to what the live values show.
import type { Completion, Hint } from "../terminal/line_editor/read_options.ts";
import { completionTarget, openBrackets } from "../compiler/syntax/typing.ts";
import type { TypeContext } from "../types/context.ts";
import { askTypes, typesAreReady, unlessAborted } from "../types/type_service.ts";
import type { Session } from "./session.ts";
import { importLine, typeContext } from "./types.ts";

/** Code being typed: a whole entry, or the arguments of a command. */
export interface Code {
  text: string;
  cursor: number;
}

/** How long a good live answer waits for the types to add to it. */
const PATIENCE_MS = 500;
const MAX_HINTED = 20_000;

let known: { session: Session; line: number; context: Promise<TypeContext> } | undefined;

/** Nothing runs while an entry is typed, so its context is gathered once. */
function contextOf(session: Session): Promise<TypeContext> {
  if (known?.session !== session || known.line !== session.line) {
    known = { session, line: session.line, context: typeContext(session) };
  }
  return known.context;
}

/** Whether only the types can tell what fits: in an object, a callback or a list of imports. */
function needsTypes(before: string): boolean {
  return /[{,]\s*[\w$]*$/.test(before) && before.includes("{") || /=>|\bfunction\b/.test(before);
}

/** Offers the names that an import would bring. In `import { }` it writes the rest of the line. */
async function importsFor(
  session: Session,
  { text, cursor }: Code,
  prefix: string,
): Promise<Completion["candidates"]> {
  const found = await askTypes("importable", prefix, session.runState.folder);
  const exact = found.filter(({ name }) => name === prefix);
  const isInImport = /\bimport\s*\{[^}]*$/.test(text.slice(0, cursor));
  if (isInImport && text.slice(cursor).trim()) return [];
  return (exact.length > 0 ? exact : found).flatMap((each) => {
    if (!isInImport) {
      return [{ text: each.name, kind: each.specifier, lineAbove: importLine(each) }];
    }
    return each.isDefault ? [] : [{ text: importLine(each).slice("import { ".length) }];
  });
}

/**
 * Completes code by its types and by `live`, which also serves alone while the service starts, if
 * it fails, and once the next key has aborted `hurry`. `from` is an offset in the code.
 */
export async function completeWithTypes(
  session: Session,
  code: Code,
  live: Completion | undefined,
  hurry: AbortSignal,
): Promise<Completion | undefined> {
  const { text, cursor } = code;
  const before = text.slice(0, cursor);
  const context = contextOf(session);
  const describe = async (name: string): Promise<Hint[]> => {
    const about = await askTypes("describe", await context, text, cursor, name);
    return [about?.type, about?.doc].flatMap((line) => line ? [{ text: line }] : []);
  };
  const ask = async (): Promise<Completion | undefined> => {
    const typed = await askTypes("complete", await context, text, cursor);
    const from = cursor - typed.prefix.length;
    const isOpenImport = /\bimport\s*\{[^}]*$/.test(before) && !text.slice(cursor).trim();
    const own = typed.isExclusive || isOpenImport || !live ? [] : live.candidates;
    if (own.length > 0 && live!.from !== from) return live;
    const candidates = [
      ...own.filter(({ kind }) => kind !== "inherited"),
      ...isOpenImport ? [] : typed.candidates,
    ];
    if (candidates.length === 0) candidates.push(...own);
    const target = completionTarget(before);
    const isName = target?.kind === "member" && !target.literal && target.path.length === 0;
    if (candidates.length === 0 && isName && typed.prefix.length > 1) {
      return { from, candidates: await importsFor(session, code, typed.prefix) };
    }
    return {
      from,
      candidates: candidates.sort((a, b) => a.text < b.text ? -1 : Number(a.text > b.text)),
    };
  };
  const isLiveEnough = Boolean(live?.candidates.length) && !needsTypes(before);
  const patience = isLiveEnough ? [AbortSignal.timeout(typesAreReady() ? PATIENCE_MS : 0)] : [];
  // Starting the thread holds this one for a moment, which a live answer need not wait for.
  const answer = isLiveEnough && !typesAreReady()
    ? new Promise((resolve) => setTimeout(resolve, 5)).then(ask)
    : ask();
  const completion = await unlessAborted(answer, AbortSignal.any([hurry, ...patience]))
    .catch(() => live);
  return completion && { ...completion, describe };
}

/** The signature of the call that the cursor is in. Where types will be wanted, it starts the service. */
export async function signatureHint(
  session: Session,
  { text, cursor }: Code,
  isAboutTypes = false,
): Promise<Hint[]> {
  if (text.length > MAX_HINTED) return [];
  const before = text.slice(0, cursor);
  const isInCall = before.includes("(") && openBrackets(before).indent > 0;
  const mayWantTypes = isAboutTypes || /[\w$)\]]\.[\w$]*$/.test(before.slice(-100));
  if (!isInCall && (typesAreReady() || !mayWantTypes)) return [];
  const hint = await askTypes("signature", await contextOf(session), text, cursor);
  return hint ? [hint] : [];
}
