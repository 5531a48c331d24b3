import { pathsFrom } from "../../console/completion.ts";
import type { Command, CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import type { EditorName } from "../../os/open_editor.ts";
import { copyLines } from "../log.ts";

const EDITORS: { names: [EditorName, ...string[]]; copying: string[]; program: string }[] = [
  { names: ["vi"], copying: ["cvi"], program: "vi" },
  { names: ["nano", "nn"], copying: ["cnano", "cnn"], program: "nano" },
  { names: ["emacs", "em"], copying: ["cemacs", "cem"], program: "Emacs" },
  { names: ["edit", "ed"], copying: ["cedit", "ced"], program: "your editor" },
];

const DETAILS = "With no target it opens the running file at the current line. A target is " +
  "file, line; file:line; { file, line }; [file, line]; a function; the [n] beside a " +
  "frame of the last stack trace; or a pasted trace line. Any other object opens as YAML, and " +
  "the edited value becomes _.";

async function edit(
  session: Session,
  call: CommandCall,
  { editor, copies }: { editor: EditorName; copies: boolean },
): Promise<void> {
  const { findTarget } = await import("./edit_target.ts");
  const { editValue, openInEditor } = await import("./edit_value.ts");
  const target = await findTarget(session, call);
  if (copies) await copyLines(session, "last");
  if ("tree" in target) await editValue(session, call, { ...target, editor });
  else await openInEditor(session, editor, target);
}

function editorCommand(
  about: Pick<Command, "names" | "summary">,
  options: { editor: EditorName; copies: boolean },
): Command {
  return {
    ...about,
    usage: "[target]",
    details: DETAILS,
    takes: "code",
    mayTakePath: true,
    complete: pathsFrom,
    run: (session, call) => edit(session, call, options),
  };
}

/** The commands that open an editor. */
export const EDIT_COMMANDS: Command[] = [
  ...EDITORS.map(({ names, program }) =>
    editorCommand(
      { names, summary: `Open a file, function or value in ${program}` },
      { editor: names[0], copies: false },
    )
  ),
  ...EDITORS.map(({ names: [editor], copying }) =>
    editorCommand(
      { names: copying, summary: `Copy the last session's steps, then ${editor}` },
      { editor, copies: true },
    )
  ),
];
