import { openBrackets } from "../../compiler/syntax/typing.ts";

/** The prompts of a console, for an entry's first line and for its others. */
interface Prompts {
  first: RegExp;
  more: RegExp;
}

const CONSOLES: Prompts[] = [
  { first: /^\d{2,} >>( |$)/, more: /^\d{2,} \.\.( |$)/ },
  { first: /^>>( |$)/, more: /^[?"'`*]>( |$)/ },
  { first: /^\w+\(.*?\):\d+(:\d+)?>( |$)/, more: /^\w+\(.*?\):\d+(:\d+)?[*"'`]( |$)/ },
  // Node's. Deno's is the same, with nothing before an entry's other lines.
  { first: /^>( |$)/, more: /^(\.{3,}|\|)( |$)/ },
];

/** The code of the entry that begins at `lines[start]`, a line for each line that it takes. */
function entryAt(
  lines: string[],
  start: number,
  { first, more }: Prompts,
  isComplete: (text: string) => boolean,
): string[] {
  const code = [lines[start].replace(first, "")];
  let end = start + 1;
  while (more.test(lines[end] ?? "")) end++;
  const prompted = [...code, ...lines.slice(start + 1, end).map((line) => line.replace(more, ""))];
  // After a whole entry of Node's, such a line is output. irt numbers its own.
  const isOutput = more.test("|") && isComplete(code[0]);
  if (!isOutput && (end === lines.length || isComplete(prompted.join("\n")))) return prompted;
  for (const line of lines.slice(start + 1)) {
    const text = code.join("\n");
    if (isComplete(text) || (first.test(line) && !openBrackets(text).literal)) break;
    code.push(line);
  }
  return code;
}

/**
 * What to insert for a paste that follows `before`: of a transcript of irt, Node or Deno only its
 * entries, and of anything else all.
 */
export function withoutPrompts(
  pasted: string,
  before: string,
  isComplete: (text: string) => boolean,
): string {
  const [blank, margin] = /^(?:[ \t]*\n)*([ \t]*)/.exec(pasted)!;
  const prompts = CONSOLES.find(({ first }) =>
    first.test(pasted.slice(blank.length).split("\n", 1)[0])
  );
  if (!prompts || !/(^|\n)[ \t]*$/.test(before) || !isComplete(before)) return pasted;
  const lines = pasted.slice(blank.length).split("\n")
    .map((line) => line.startsWith(margin) ? line.slice(margin.length) : line);
  const entries: string[] = [];
  for (let at = 0; at < lines.length;) {
    const code = prompts.first.test(lines[at]) ? entryAt(lines, at, prompts, isComplete) : [];
    at += code.length || 1;
    const entry = code.join("\n");
    if (!entry.trim()) continue;
    // Each ran alone, and must not read as the rest of the one above.
    entries.push(
      entries.length > 0 && /^\s*([([`+*<-]|\/(?![/*]))/.test(entry) ? `;${entry}` : entry,
    );
  }
  return entries.join("\n");
}
