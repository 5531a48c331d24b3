import { pathsFrom } from "../../console/completion.ts";
import type { Command } from "../../console/command.ts";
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

function editorCommand(
  about: Pick<Command, "names" | "summary">,
  editor: EditorName,
  { copies = false } = {},
): Command {
  return {
    ...about,
    usage: "[target]",
    details: DETAILS,
    takes: "code",
    mayTakePath: true,
    complete: pathsFrom,
    async run(session, call): Promise<void> {
      const { findTarget } = await import("./edit_target.ts");
      const { editValue, openInEditor } = await import("./edit_value.ts");
      const target = await findTarget(session, call);
      if (copies) await copyLines(session, "last");
      if ("tree" in target) await editValue(session, call, { ...target, editor });
      else await openInEditor(session, editor, target);
    },
  };
}

/** The commands that open an editor. */
export const EDIT_COMMANDS: Command[] = [
  ...EDITORS.map(({ names, program }) =>
    editorCommand({ names, summary: `Open a file, function or value in ${program}` }, names[0])
  ),
  ...EDITORS.map(({ names: [editor], copying: names }) => {
    const summary = `Copy the last session's steps, then ${editor}`;
    return editorCommand({ names, summary }, editor, { copies: true });
  }),
];
