import { startTerminal, type Terminal } from "../../tests/support/terminal.ts";
import { median } from "./measure.ts";

const ENTRY_LINES = 200;
const PASTE_LINES = 5000;
const KEY_PRESSES = 41;
const PASTES = 3;

/**
 * Times a program that shows a `>> ` prompt, in a real pseudo-terminal, from sending input to seeing
 * it on the emulated screen. Gives the medians for a key press at the end of a 200-line entry and
 * for a 5,000-line paste.
 */
export async function benchEditor(
  command: string[],
  env: Record<string, string | undefined> = {},
): Promise<{ keyPressMs: number; pasteMs: number }> {
  const keyPresses: number[] = [];
  await atPrompt(command, env, async (terminal) => {
    await timePaste(terminal, ENTRY_LINES);
    for (let count = 1; count <= KEY_PRESSES; count++) {
      const start = performance.now();
      terminal.type("x");
      await terminal.waitFor(`pasteEnd${"x".repeat(count)}`);
      keyPresses.push(performance.now() - start);
    }
  });
  const pastes: number[] = [];
  for (let count = 0; count < PASTES; count++) {
    pastes.push(await atPrompt(command, env, (terminal) => timePaste(terminal, PASTE_LINES)));
  }
  return { keyPressMs: median(keyPresses), pasteMs: median(pastes) };
}

async function atPrompt<T>(
  [program, ...args]: string[],
  env: Record<string, string | undefined>,
  measure: (terminal: Terminal) => Promise<T>,
): Promise<T> {
  await using terminal = startTerminal(program, args, { env, cols: 100, rows: 40 });
  await terminal.waitFor(">> ");
  return await measure(terminal);
}

/** Pastes an unfinished function of this many lines. */
async function timePaste(terminal: Terminal, lines: number): Promise<number> {
  const body = Array.from(
    { length: lines - 2 },
    (_, index) => `  const item${index} = { name: "item ${index}", price: ${index} * rate };`,
  );
  const text = ["function build(rate: number) {", ...body, "  pasteEnd"].join("\n");
  const start = performance.now();
  terminal.paste(text);
  await terminal.waitFor("pasteEnd");
  return performance.now() - start;
}
