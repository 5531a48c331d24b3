// What a session asks of the type service.
import { escapeControls } from "../../shared/base/text.ts";
import { isAbsolute } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/errors.ts";
import { renderProblem } from "../terminal/report/problem_view.ts";
import type { Step } from "../run/log.ts";
import { scopeContext, typeProblem } from "../run/type_context.ts";
import { splitStatements } from "../compiler/syntax/split.ts";
import type { Chunk, TypeContext } from "../types/context.ts";
import type { Importable } from "../types/importable.ts";
import { askTypes, unlessAborted } from "../types/type_service.ts";
import type { Session } from "./session.ts";

/** Code that gives `_` the type of the value that a step makes. */
function lastValueOf(text: string): string {
  const [node] = splitStatements(text);
  const value = node?.expression ?? node?.declarations?.at(-1).id;
  const isPlain = value && !/Pattern$/.test(value.type);
  const code = isPlain ? value.name ?? text.slice(value.start, value.end) : "0 as any";
  return `const _ = (${code});`;
}

/** What has run in a session and before it, for the types of the next entry. */
export async function typeContext(session: Session): Promise<TypeContext> {
  const { runState, options: { scope, anchor, mode, location }, lastValueStep } = session;
  const { locals, ...context } = await scopeContext(runState, scope);
  const { chunks, folder, names } = context;
  const untyped = (names: string[]): Chunk => (
    { text: names.map((name) => `declare var ${name}: any;`).join(""), folder, line: 1 }
  );
  const makers = new Set<object>(session.stepsByLine.values());
  const ran: Chunk[] = [];
  // From the end, since only a value that is read as `_` is worth a second look at its step.
  let isLastRead = makers.has(lastValueStep as Step);
  if (!isLastRead && !names.includes("_")) ran.push(untyped(["_"]));
  for (const piece of runState.log.code(runState.main).reverse()) {
    const { text, folder, line, path } = piece;
    if (makers.has(piece) && !names.includes("_")) {
      if (isLastRead) ran.push({ text: lastValueOf(text), folder, line });
      isLastRead = false;
    }
    isLastRead ||= /\b_\b/.test(text);
    ran.push({ text, folder, line, path });
  }
  chunks.push(...ran.reverse());
  if (anchor) return context;
  chunks.push(untyped(locals), ...session.unrecorded);
  const isStopped = mode === "binding" && location && isAbsolute(location.file);
  return { ...context, stop: isStopped ? { ...location, locals } : undefined };
}

/** Waits for the service's answer to a command. Ctrl-C ends the wait. */
export function awaitTypes<T>(session: Session, answer: Promise<T>): Promise<T> {
  return session.interruptibly((signal) => unlessAborted(answer, signal));
}

/** Warns of the type errors in code that is about to run. */
export async function warnOfTypeErrors(session: Session, code: string): Promise<void> {
  // There `this` and its members have no types to go by.
  if (session.options.mode === "inspect") return;
  const { theme } = session.invocation;
  const asWarning = {
    ...theme,
    paint: (role, text) => theme.paint(role === "error" ? "warning" : role, text),
  } satisfies typeof theme;
  const answer = askTypes("check", await typeContext(session), code);
  const problems = await awaitTypes(session, answer).catch((error) => {
    if (messageOf(error) === "Interrupted") throw error;
    session.print(`The types were not checked. ${escapeControls(messageOf(error))}`, "warning");
    return [];
  });
  for (const found of problems) {
    const headline = `Warning: ${found.message}`;
    const lines = renderProblem(
      { ...typeProblem(found, session.entryLine), headline },
      asWarning,
      1,
    );
    // An editor command's `[0]` is a frame of the last error, which this is not.
    session.print(lines.filter((line) => !line.includes(`:${found.column} [0]`)).join("\n"));
  }
}

/** The statement that imports a name. */
export function importLine({ name, specifier, isDefault }: Importable): string {
  return `import ${isDefault ? name : `{ ${name} }`} from ${JSON.stringify(specifier)}`;
}
