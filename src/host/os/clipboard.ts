import { writeAllSync } from "../../shared/protocol/pipes.ts";
import { encodeText } from "../../shared/base/decode_text.ts";
import { escapeControls } from "../../shared/base/text.ts";
import { UserError } from "../../shared/base/errors.ts";
import { findProgram, runProgram, splitCommand } from "./external_command.ts";
import { isWindows } from "../../shared/base/paths.ts";

const setting = "clipboardCommand";

/** The programs that can reach a clipboard from here, best first. */
function candidates(): string[][] {
  if (isWindows) return [["clip"]];
  const programs = [["pbcopy"]];
  if (Deno.env.get("WSL_DISTRO_NAME")) programs.push(["clip.exe"]);
  return [...programs, ["wl-copy"], ["xclip", "-selection", "clipboard"], ["xsel", "-b", "-i"]];
}

/** Copies text, and returns the name of what did it: a program, or `OSC 52` for the terminal. */
export async function copyToClipboard(
  settings: { clipboardCommand?: string | string[] },
  text: string,
): Promise<string> {
  if (settings.clipboardCommand) {
    const words = splitCommand(settings.clipboardCommand, setting);
    const status = await runProgram(words, { setting, input: text });
    if (status === 0) return words[0];
    throw new UserError(
      `${escapeControls(words[0])} exited with status ${status}; check ${setting}`,
    );
  }
  for (const words of candidates().filter(([name]) => findProgram(name))) {
    // clip reads anything but UTF-16 in the console's code page, and copies a byte order mark.
    const input = words[0].startsWith("clip") ? encodeText(text, "utf-16le") : text;
    // pbcopy reads its input in the locale's encoding, which without a locale is Mac Roman.
    const env = words[0] === "pbcopy" ? { LC_ALL: "en_US.UTF-8" } : undefined;
    // One that is installed fails when it has no display, as over SSH.
    if (await runProgram(words, { setting, input, env, quiet: true }) === 0) return words[0];
  }
  if (!Deno.stdout.isTerminal() || Deno.env.get("TERM") === "dumb") {
    throw new UserError(
      `Cannot copy: no clipboard program works here. Set ${setting} in ~/.irtrc.ts.`,
    );
  }
  const encoder = new TextEncoder();
  writeAllSync(Deno.stdout, encoder.encode(`\x1b]52;c;${encoder.encode(text).toBase64()}\x07`));
  return "OSC 52";
}
