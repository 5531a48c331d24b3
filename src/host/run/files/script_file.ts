// A file that irt runs, and may write: a `.irt` file, or the code in a Markdown file.
import { isMarkdown, shownPath } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { codeOfMarkdown } from "../../compiler/markdown/code_of_markdown.ts";
import {
  asBlock,
  updateMarkdown,
  withoutMarkers,
} from "../../compiler/markdown/update_markdown.ts";
import { type CreateOptions, TextFile } from "../../os/text_file.ts";

/** `text` is the file's code. */
export type ScriptFile = Pick<
  TextFile,
  "path" | "text" | "encoding" | "lineEnd" | "warning" | "changedOnDisk" | "write"
>;

function markdownScript(file: TextFile): ScriptFile {
  // Each write starts from the page as it was read, since the code refers to those lines by number.
  const { path, encoding, warning, text: page } = file;
  let { text, margins } = codeOfMarkdown(page);
  if (margins.every((margin) => margin === undefined)) {
    const advice = "To run one, open it with ```ts irt";
    throw new UserError(`${shownPath(path)} has no code block that is marked irt. ${advice}`);
  }
  return {
    path,
    encoding,
    warning,
    lineEnd: "\n",
    get text(): string {
      return text;
    },
    changedOnDisk: () => file.changedOnDisk(),
    write(code: string): void {
      if (code === text) return;
      const markdown = updateMarkdown(page, code, file.lineEnd);
      if (markdown === undefined) {
        throw new UserError(
          `Cannot write ${shownPath(path)}: the change does not fit its code blocks`,
        );
      }
      file.write(markdown);
      text = code;
    },
  };
}

/** Reads a file. Given a text, it stands in for a file that holds that, and is never written. */
export function readScript(path: string, text?: string): ScriptFile {
  if (text !== undefined) {
    return { path, text, encoding: "utf-8", lineEnd: "\n", changedOnDisk: () => false, write() {} };
  }
  const file = TextFile.read(path);
  return isMarkdown(path) ? markdownScript(file) : file;
}

/** Writes code as a new file. `from` is the file that it was read from, if any. */
export function createScript(
  path: string,
  code: string,
  { replace, from }: Pick<CreateOptions, "replace"> & { from?: ScriptFile },
): ScriptFile {
  if (from && isMarkdown(from.path)) code = withoutMarkers(code);
  if (!isMarkdown(path)) return TextFile.create(path, code, { replace, like: from });
  const block = `${asBlock(code.trimEnd().split(/\r\n?|\n/)).join("\n")}\n`;
  return markdownScript(TextFile.create(path, block, { replace, like: from }));
}
