// Gathers what the type service must know of a run.
import { dirname, fromFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/errors.ts";
import { isVariableName } from "../../shared/base/variable_names.ts";
import { act } from "./evaluator/act.ts";
import { policyFor } from "./evaluator/evaluator_command.ts";
import type { Problem } from "../terminal/report/file_events.ts";
import type { Chunk, TypeContext, TypeProblem } from "../types/context.ts";
import { askTypes, restrictTypeService, unlessAborted } from "../types/type_service.ts";
import type { RunState } from "./run_state.ts";
import { PROMPT_NAME, type Source } from "./sources.ts";

/** Gives the type service the read permission of a run's code. */
export function shareReadPermission({ options }: RunState): void {
  const { granted = "all", denied = {} } = policyFor(options.evaluator) ?? {};
  restrictTypeService({
    granted: granted === "all" || (granted.read ?? []),
    denied: denied.read ?? [],
  });
}

/** The context of a scope as the evaluator has it: its variables, and where the imported came from. */
export async function scopeContext(
  runState: RunState,
  scope: number,
): Promise<TypeContext & { locals: string[] }> {
  const { client, folder, options } = runState;
  shareReadPermission(runState);
  // Not through the run's state: a session must not open while the editor holds the terminal.
  const all = (await act(client, "variables", { scope })).filter(({ name }) =>
    isVariableName(name)
  );
  const chunks = all.flatMap(({ name, origin }): Chunk[] => {
    if (!origin?.from.startsWith("file:")) return [];
    const { exported, specifier, from } = origin;
    const clause = exported ? `{ ${JSON.stringify(exported)} as ${name} }` : `* as ${name}`;
    const text = `import ${clause} from ${JSON.stringify(specifier)};`;
    return [{ text, folder: dirname(fromFileUrl(from)), line: 1 }];
  });
  return {
    chunks: [...Map.groupBy(chunks, (chunk) => chunk.folder).values()]
      .map((group) => ({ ...group[0], text: group.map(({ text }) => text).join("") })),
    folder,
    tsconfig: options.startup.project.tsconfig,
    names: all.map(({ name }) => name),
    locals: all.filter(({ isLocal }) => isLocal).map(({ name }) => name),
  };
}

/** A type error as a report shows it. One in an entry is counted from the prompt's `firstLine`. */
export function typeProblem(found: TypeProblem, firstLine = 1): Problem {
  const { message, path, line, column, sourceLine } = found;
  const frame = { file: path ?? PROMPT_NAME, line: path ? line : line + firstLine - 1, column };
  return { headline: `Type error ${message}`, frames: [frame], sourceLine };
}

/** The type errors of a file that is about to run, and of those that it inserts. */
export async function checkFile(
  runState: RunState,
  { text, path }: Source,
  signal: AbortSignal,
): Promise<Problem[]> {
  const context = await scopeContext(runState, 0);
  return await unlessAborted(askTypes("check", context, text, path), signal).then(
    (found) => found.map((each) => typeProblem(each)),
    (error) => signal.aborted ? [] : [{ headline: messageOf(error), frames: [] }],
  );
}
