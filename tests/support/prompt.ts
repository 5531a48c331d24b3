import type { Terminal } from "./terminal.ts";

/** Waits until a numbered prompt is the last thing on the screen, and the editor reads. */
export function prompt(terminal: Terminal, line: number) {
  const last = `${String(line).padStart(2, "0")} >>`;
  return terminal.waitFor((screen) => screen.endsWith(last) && terminal.bracketedPaste);
}

/** Waits for a numbered prompt, then types a line. */
export async function enter(terminal: Terminal, line: number, text: string) {
  await prompt(terminal, line);
  terminal.type(`${text}\r`);
}
