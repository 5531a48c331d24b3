/** What a `.env` file sets, and the lines, counted from 1, that could not be parsed. */
export interface EnvFile {
  variables: Map<string, string>;
  strayLines: number[];
}

const SPACE = String.raw`[^\S\n]`;
const NAME = String.raw`(?:export${SPACE}+)?(?<name>[\w.-]+)(?:${SPACE}*=|:${SPACE})`;
const QUOTED = [..."'\"`"].map((quote) => String.raw`${quote}(?:\\${quote}|[^${quote}])*${quote}`);
const LINE_END = String.raw`${SPACE}*(?:#[^\n]*)?(?:\n|$)`;
/** A quoted value may span lines. One whose quotes do not end the line is read as a bare one. */
const ASSIGNMENT = new RegExp(
  String.raw`${SPACE}*${NAME}(?<value>\s*(?:${QUOTED.join("|")})|[^#\n]*)${LINE_END}`,
  "y",
);
const OTHER_LINE = /[^\n]*\n?/y;

function valueOf(written: string): string {
  const [first] = written;
  const isQuoted = written.length > 1 && "'\"`".includes(first) && written.endsWith(first);
  const text = isQuoted ? written.slice(1, -1) : written;
  return first === '"' ? text.replaceAll("\\n", "\n").replaceAll("\\r", "\r") : text;
}

/** Reads a `.env` file as the dotenv package does. `node:util`'s reader knows fewer forms. */
export function parseEnv(source: string): EnvFile {
  const text = source.replace(/\r\n?/g, "\n");
  const file: EnvFile = { variables: new Map(), strayLines: [] };
  for (let at = 0, line = 1; at < text.length;) {
    ASSIGNMENT.lastIndex = OTHER_LINE.lastIndex = at;
    const { 0: taken, groups } = ASSIGNMENT.exec(text) ?? OTHER_LINE.exec(text)!;
    if (groups) file.variables.set(groups.name, valueOf(groups.value.trim()));
    else if (/^\s*[^\s#]/.test(taken)) file.strayLines.push(line);
    at += taken.length;
    line += taken.split("\n").length - 1;
  }
  return file;
}
