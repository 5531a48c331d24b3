import { escapeControls } from "../../../shared/base/text.ts";
import { join, shownPath } from "../../../shared/base/paths.ts";
import { attempt, messageOf, UserError } from "../../../shared/base/errors.ts";
import type { CommandCall } from "../../console/command.ts";
import { evaluate } from "../../console/evaluate.ts";
import { RequestFailure } from "../../run/evaluator/evaluator_client.ts";
import type { Session } from "../../console/session.ts";
import { holdsBytes } from "../../os/file_bytes.ts";
import { type EditorName, openEditor } from "../../os/open_editor.ts";
import { TextFile } from "../../os/text_file.ts";
import { fromYaml } from "../../compiler/saved_forms/from_yaml.ts";
import { toLiteral } from "../../compiler/saved_forms/to_assertion.ts";
import { toYaml } from "../../compiler/saved_forms/to_yaml.ts";
import type { EditedValue } from "./edit_target.ts";
import { echo, isListed } from "../output.ts";

/** Hands the terminal to an editor. */
export async function openInEditor(
  { invocation: { printer, settings } }: Session,
  editor: EditorName,
  place: Parameters<typeof openEditor>[2],
): Promise<void> {
  printer.endLine();
  printer.flush();
  await openEditor(settings, editor, place);
}

/** Makes the edited value `_`. As a literal it is a step like any other, so the log replays. */
async function adopt(
  session: Session,
  call: CommandCall,
  { tree, shadowed }: EditedValue,
): Promise<void> {
  const { invocation: { settings, printer }, options: { anchor } } = session;
  const setsLast = !isListed(settings.nonSettingCommands, call);
  const isRecorded = !isListed(settings.ignoredCommands, call);
  const literal = toLiteral(tree, { isShadowed: (name) => shadowed.includes(name) });
  if (literal !== undefined && setsLast && isRecorded) {
    const isSilent = isListed(settings.ignoredEchoCommands, call);
    await evaluate(session, literal, isSilent ? { echo: false } : {});
    return;
  }
  const options = { tree, setsLast, width: printer.columns - 8 };
  echo(session, call, await session.act("adoptEdited", { options }), setsLast);
  if (!setsLast || !anchor) return;
  session.lastValueStep = "unrecorded";
  if (isRecorded) {
    session.print("No literal gives this value, so steps that use it will not replay.", "warning");
  }
}

/** Opens a value as YAML, and returns the edited one. An edit that cannot be read is not lost. */
export async function editValue(
  session: Session,
  call: CommandCall,
  { tree, shadowed, obstacle, editor }: EditedValue & { editor: EditorName },
): Promise<void> {
  const folder = Deno.makeTempDirSync({ prefix: "irt-" });
  const file = join(folder, "value.yaml");
  const note = obstacle
    ? `# ${escapeControls(obstacle)}\n# An edit is returned only if it takes such parts out.\n`
    : "";
  const original = new TextEncoder().encode(`${note}${toYaml(tree)}\n`);
  let isAdopted = false;
  try {
    Deno.writeFileSync(file, original, { mode: 0o600 });
    do {
      await openInEditor(session, editor, { file, wait: true });
      try {
        await adopt(session, call, { tree: fromYaml(TextFile.read(file).text), shadowed });
        isAdopted = true;
      } catch (error) {
        if (!(error instanceof UserError || error instanceof RequestFailure)) throw error;
        if (holdsBytes(file, original)) return session.print("The value is unchanged.", "muted");
        session.print(escapeControls(messageOf(error), "\n"), "error");
      }
    } while (!isAdopted && await session.confirm("Edit it again?", true));
  } finally {
    if (isAdopted || holdsBytes(file, original)) {
      attempt(() => Deno.removeSync(folder, { recursive: true }));
    } else session.print(`Your edit is kept in ${shownPath(file)}`, "warning");
  }
}
