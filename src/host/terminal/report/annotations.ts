import { isAbsolute, relative, SEPARATOR } from "../../../shared/base/paths.ts";
import { realPath } from "../../../shared/base/files.ts";
import { detailsOf, FailureList, isFailure, titleOf } from "./failures.ts";
import type { Counts, FileEvent, Reporter } from "./file_events.ts";
import type { Printer } from "./printer.ts";
import { defuseCommands } from "./workflow_commands.ts";

const escapeMessage = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** Adds GitHub Actions annotations on the failing lines to another reporter's output. */
export class Annotator implements Reporter {
  readonly #failures = new FailureList();

  constructor(private readonly inner: Reporter, private readonly printer: Printer) {}

  report(file: string | undefined, event: FileEvent): void {
    this.#failures.note(file, event);
    this.inner.report(file, event);
  }

  finish(totals: Counts, outcome: { interrupted: boolean }): void {
    const root = realPath(Deno.env.get("GITHUB_WORKSPACE") || Deno.cwd());
    for (const { file, result } of this.#failures.all) {
      if (!isFailure(result)) continue;
      const location = result.changes?.[0]?.location ?? result.location;
      const place = location && isAbsolute(location.file) ? location : { file, line: 1, column: 1 };
      const path = escapeProperty(relative(root, realPath(place.file)).replaceAll(SEPARATOR, "/"));
      const title = escapeProperty(titleOf(result));
      const properties = `file=${path},line=${place.line},col=${place.column},title=${title}`;
      const command = `${properties}::${escapeMessage(detailsOf(result))}`;
      this.printer.line(`::error ${defuseCommands(command)}`);
    }
    this.inner.finish(totals, outcome);
  }
}
