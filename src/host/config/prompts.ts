import { escapeControls } from "../../shared/base/text.ts";
import {
  findPromptMode,
  PROMPT_MODES,
  type PromptMode,
} from "../../shared/settings/prompt_modes.ts";
import type { Settings } from "../../shared/settings/settings.ts";

type PromptSettings = Pick<Settings, "prompt" | "prompts">;

/** What a prompt can show. */
export interface PromptState {
  kind: "first" | "continue";
  /** `%n`: the line number. */
  line: number;
  /** `%N`: the console's name. */
  name?: string;
  /** `%m` and `%M`: the session's `this`, in short. */
  main?: string;
  /** `%l`: what opened the string, template or comment that the line starts in. */
  literal?: string;
  /** `%i`: how many brackets are open. */
  indent?: number;
}

const MAX_MAIN_LENGTH = 32;

function modeOf({ prompt, prompts }: PromptSettings): PromptMode {
  return findPromptMode(prompt, prompts) ??
    { first: prompt, continue: prompt, literal: prompt, result: "=> %s" };
}

/** The prompt for one line, without colour. */
export function formatPrompt(settings: PromptSettings, state: PromptState): string {
  const { kind, line, name = "irt", main = "main", literal = "", indent = 0 } = state;
  const chars = [...main];
  const short = chars.length > MAX_MAIN_LENGTH
    ? `${chars.slice(0, MAX_MAIN_LENGTH - 3).join("")}...`
    : main;
  const values = { N: name, m: short, M: main, l: literal, i: indent, n: line };
  const format = modeOf(settings)[kind === "continue" && literal ? "literal" : kind];
  return format.replace(
    /%%|%(-?)(\d{0,3})([NmMlin])/g,
    (_, left, width, letter?: keyof typeof values) => {
      if (!letter) return "%";
      const value = escapeControls(String(values[letter]));
      if (left) return value.padEnd(Number(width));
      return value.padStart(Number(width), width.startsWith("0") ? "0" : " ");
    },
  );
}

/** What goes before a result. Pass the line number to keep the default marker under a wider prompt. */
export function resultMarker(settings: PromptSettings, setsLastValue: boolean, line = 1): string {
  const mode = modeOf(settings);
  const padding = mode === PROMPT_MODES.default ? Math.max(0, String(line).length - 2) : 0;
  const marker = " ".repeat(padding) + mode.result.split("%s")[0];
  return setsLastValue ? marker : marker.replace("=>", "#>");
}

/** What goes after a result: the text that follows `%s` in its format, without a final newline. */
export function resultSuffix(settings: PromptSettings): string {
  return modeOf(settings).result.split("%s").slice(1).join("").replace(/\n$/, "");
}
