import { countOf, escapeControls, stripColors } from "../../shared/base/text.ts";
import type { TableData } from "../../shared/protocol/requests.ts";
import type { Role } from "../../shared/settings/colors.ts";
import { resultMarker, resultSuffix } from "../config/prompts.ts";
import { cutToRows } from "../terminal/report/fit_rows.ts";
import type { Session } from "./session.ts";

const ASSIGNMENT_ROWS = 5;
const GRID_HEAD_LINES = 3;
const ABBREVIATED = /\.\.\. \d+ more (item|character|byte)s?\b/;

/** What is known of the statement that a result comes from. */
export interface Echo {
  setsLast?: boolean;
  isAssignment?: boolean;
}

/** The rows that a result may take, so that the entry and the next prompt stay in sight. */
function roomFor({ invocation: { printer, settings } }: Session, { isAssignment }: Echo): number {
  const { echoOnAssignment = printer.rows < Infinity ? "truncate" : true } = settings;
  if (isAssignment && echoOnAssignment === "truncate") return ASSIGNMENT_ROWS;
  return Math.max(ASSIGNMENT_ROWS, printer.rows - 3);
}

function printFitted(
  session: Session,
  text: string,
  { echo, role, pager, hiddenRows }: {
    echo: Echo;
    role?: Role;
    pager: string;
    /** How many of a list's rows are out of sight, if only this much of the text is shown. */
    hiddenRows(kept: string): number | undefined;
  },
): void {
  const { columns, rows } = session.invocation.printer;
  const room = roomFor(session, echo);
  const cut = room < Infinity ? cutToRows(text, { rows: room, columns }) : undefined;
  session.print(cut?.kept ?? text, role);
  if (!cut && !(rows < Infinity && ABBREVIATED.test(text))) return;
  const how = echo.setsLast ? pager : `${pager} with the value`;
  const hidden = cut && hiddenRows(cut.kept);
  const unlisted = cut &&
    ABBREVIATED.exec(text.slice(cut.kept.length))?.[0].replace("...", ", and");
  const rest = hidden && hidden > 0
    ? `${countOf(hidden, "row")} ${hidden > 1 ? "are" : "is"} hidden`
    : cut?.rest + (unlisted ?? "");
  session.print(`      ${cut ? `… ${rest}. ` : ""}Type ${how} to see it all.`, "muted");
}

/** Prints a value's text after its marker: green `=>` if it set `_`, and yellow `#>` if not. */
export function printResult(session: Session, text: string, echo: Echo = {}): void {
  const { settings } = session.invocation;
  const marker = resultMarker(settings, echo.setsLast ?? false, session.entryLine);
  const body = escapeControls(text, "\n\t").replaceAll("\n", `\n${" ".repeat(marker.length)}`);
  const role = echo.setsLast ? "result" : "aside";
  const hiddenRows = (kept: string): number | undefined => {
    const lines = stripColors(text).split("\n"), shown = kept.split("\n").length;
    if (lines[0] !== "[") return undefined;
    const unlisted = Number(/^ {2}\.\.\. (\d+) more item/.exec(lines.at(-2)!)?.[1] ?? 0);
    // Each object in a list starts a line, whereas numbers and short texts share theirs.
    const count = lines.slice(shown).filter((line) => /^ {2}([\w$]+ )?[{[]/.test(line)).length;
    return count && count + unlisted;
  };
  const whole = marker + body + resultSuffix(settings);
  printFitted(session, whole, { echo, role, pager: "pg", hiddenRows });
}

/** Prints a table that fits the terminal's width, and as an entry's result its height too. */
export async function printTable(session: Session, table: TableData, echo?: Echo): Promise<void> {
  const { theme, printer } = session.invocation;
  const { renderTable } = await import("../terminal/report/table.ts");
  const text = renderTable(table, { width: printer.columns, theme });
  const hiddenRows = (kept: string): number =>
    table.total - (kept.match(/── row \d/g)?.length ?? kept.split("\n").length - GRID_HEAD_LINES);
  if (echo) printFitted(session, text, { echo, pager: "pg view", hiddenRows });
  else session.print(text);
}
