/** A statement on one short line, without its semicolon. */
export function statementName(text: string, maxLength = 72): string {
  let line = text.slice(0, 20 * maxLength);
  if (/\n|\s\s/.test(line)) line = line.replace(/\s*\n\s*(?=\??\.\w)/g, "").replace(/\s+/g, " ");
  line = line.trim().replace(/ *;$/, "");
  return line.length > maxLength ? `${line.slice(0, maxLength - 1).toWellFormed()}…` : line;
}
