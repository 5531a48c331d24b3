import { expandHome, fromFileUrl, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { isRecord } from "../../../shared/settings/setting_checks.ts";
import type { FunctionFacts } from "../../../shared/protocol/functions.ts";
import type { CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { PROMPT_NAME } from "../../run/sources.ts";
import type { Tree } from "../../../shared/value/tree.ts";
import { exists, literalArguments, parseArguments } from "../arguments.ts";
import { approveFile } from "../trust.ts";
import { functionIn, readCode } from "./written_code.ts";

/** A line of a file. */
export interface Place {
  file: string;
  line?: number;
}

/** A value to edit, and the globals that a literal of it must not use. */
export interface EditedValue {
  tree: Tree;
  shadowed: string[];
  /** Why it cannot be built again as it stands. */
  obstacle?: string;
}

const FRAME_INDEX = /^(?:\[(\d+)\]|(\d+))$/;
/** `file:line`, alone or as irt, V8 and compilers print it. */
const TRACE_LINE = /^(at\s+(?:async\s+)?)?(.+?):(\d+)(?::\d+)?(\))?(?:\s+\[\d+\]|:?\s.*|:)?$/;
const FILE_AND_LINE = /^(.+?)(?:\s*,\s*|\s+)(\d+)$/;

function located({ file, line }: Place): Place {
  if (file === PROMPT_NAME) throw new UserError("That code was typed at the prompt, in no file");
  if (/^(https?|jsr|npm|node|ext):/.test(file)) {
    throw new UserError(`${shownPath(file)} is not a file on this machine`);
  }
  if (!file || file.includes("\n")) throw new UserError("That text is not a file's name");
  const path = file.startsWith("file://") ? fromFileUrl(file) : expandHome(file);
  return { file: resolve(path), line: line && Math.max(1, line) };
}

/** A place that the user's code has chosen, which may need the user's approval. */
async function approved(session: Session, place: Place): Promise<Place> {
  const found = located(place);
  await approveFile(session, "edit", found.file);
  return found;
}

/** Reads a file's name, or a trace line. */
function readPlace(text: string): Place {
  const [, at, place, line, closes] = !exists(text) && TRACE_LINE.exec(text.trim()) || [];
  if (place === undefined) return { file: text };
  // The name of the function comes before the file, which may hold brackets of its own.
  const open = closes ? place.indexOf(at || place.includes(" (") ? " (" : "(") : -1;
  const file = open < 0 ? place : place.slice(place.indexOf("(", open) + 1);
  return { file, line: Number(line) };
}

function literalPlace(values: unknown[] | undefined): Place | undefined {
  const [first] = values ?? [];
  if (typeof first === "string" && values!.length === 1) return readPlace(first);
  const isPair = Array.isArray(first) && first.length === 2;
  const [file, line] = isRecord(first) ? [first.file, first.line] : isPair ? first : values ?? [];
  return typeof file === "string" && Number.isSafeInteger(line) ? { file, line } : undefined;
}

/** Bare words are a file unless they are code that starts with a name that the user has. */
async function barePlace(session: Session, args: string): Promise<Place | undefined> {
  const [, name = args, line] = !exists(args) && FILE_AND_LINE.exec(args) || [];
  const traced = readPlace(args);
  const place = traced.line ? traced : { file: name, line: line ? Number(line) : undefined };
  if (!parseArguments(args)) return place;
  const [root] = /^[\p{ID_Continue}$]+/u.exec(args) ?? [];
  const kind = (await session.members()).find(({ text }) => text === root)?.kind;
  if (kind === "variable" && root === name) return undefined;
  if (exists(place.file)) return place;
  if (kind || /^(new|this|await|async|function|class)$/.test(root!) || args.includes("=>")) return;
  if (root === name) {
    throw new UserError(`There is no variable or file ${name}. Quote the name of a new file.`);
  }
  return place;
}

async function placeOfFunction(session: Session, fn: FunctionFacts): Promise<Place> {
  const { place, name } = fn;
  if (!place) {
    const reason = fn.code && session.invocation.isRestricted
      ? "cannot be located with restricted permissions. Name its file."
      : "is built in, and has no file";
    throw new UserError(`${name || "The function"} ${reason}`);
  }
  const { file } = await approved(session, place);
  // An earlier edit may have moved it, so its line is looked up in the file as it is now.
  const code = readCode(file);
  return { file, line: (code && functionIn(code, fn))?.line ?? place.line };
}

function frameAt(session: Session, index: number): Place {
  const frames = session.runState.results.lastFrames;
  if (frames[index]) return frames[index];
  throw new UserError(
    frames.length === 0
      ? "No stack trace has been printed yet"
      : `The last stack trace has the frames [0] to [${frames.length - 1}]`,
  );
}

/** What an editor command is to open. */
export async function findTarget(
  session: Session,
  { name, text: args, isCall }: CommandCall,
): Promise<Place | EditedValue> {
  const { options: { location }, recorder } = session;
  if (!args) {
    if (location) return await approved(session, session.runState.files.placeNow(location));
    if (recorder.path) return { file: recorder.path };
    throw new UserError(`This session is in no file. Name one, as in ${name} cart.ts`);
  }
  const index = FRAME_INDEX.exec(args);
  if (index) return await approved(session, frameAt(session, Number(index[1] ?? index[2])));
  const isCode = isCall || /^["'`[{]/.test(args) || (args[0] === "(" && parseArguments(args));
  const typed = literalPlace(literalArguments(args)) ??
    (isCode ? undefined : await barePlace(session, args));
  if (typed) return located(typed);
  const target = await session.act("editTarget", { args });
  if (target.type === "value") return target;
  if (target.type === "function") return await placeOfFunction(session, target.fn);
  return await approved(session, target.line === undefined ? readPlace(target.file) : target);
}
