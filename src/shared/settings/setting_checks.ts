import { UserError } from "../base/errors.ts";
import { DEFAULT_COLORS, STYLE_NAMES } from "./colors.ts";
import type { PromptMode } from "./prompt_modes.ts";
import { didYouMean } from "../base/nearest_name.ts";

/** Returns a setting's value as it is stored. An error's message follows the setting's name. */
export type Check<T> = (value: unknown) => T;

/** Whether a value is an object that holds named values. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function wrong(wanted: string, value: unknown): UserError {
  const shown = Deno.inspect(value, { depth: 1, iterableLimit: 5, breakLength: Infinity });
  return new UserError(`must be ${wanted}, not ${shown}`);
}

/** A check that passes a value on unchanged if `test` accepts it. */
export function expecting<T>(wanted: string, test: (value: unknown) => boolean): Check<T> {
  return (value) => {
    if (!test(value)) throw wrong(wanted, value);
    return value as T;
  };
}

/** Whether a value is a list of strings. */
export function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && Array.from(value).every((item) => typeof item === "string");
}

/** Checks the `colors` setting. */
export function checkColors(value: unknown): Record<string, string> {
  if (!isRecord(value)) throw wrong('an object such as { result: "bold green" }', value);
  for (const [role, color] of Object.entries(value)) {
    if (!Object.hasOwn(DEFAULT_COLORS, role)) {
      throw new UserError(`has no role "${role}"${didYouMean(role, Object.keys(DEFAULT_COLORS))}`);
    }
    if (typeof color !== "string") throw wrong(`a string at "${role}"`, color);
    const word = color.trim().split(/\s+/).find((word) => !STYLE_NAMES.includes(word));
    if (word !== undefined) {
      throw new UserError(`has no colour "${word}"${didYouMean(word, STYLE_NAMES)}`);
    }
  }
  return { ...value } as Record<string, string>;
}

const PROMPT_PARTS = new Map<string, keyof PromptMode | undefined>([
  ["first", "first"],
  ["continue", "continue"],
  ["literal", "literal"],
  ["result", "result"],
  ["PROMPT_I", "first"],
  ["PROMPT_C", "continue"],
  ["PROMPT_S", "literal"],
  ["RETURN", "result"],
  // Found in modes copied from an .irbrc, and of no use here.
  ["PROMPT_N", undefined],
  ["AUTO_INDENT", undefined],
]);

function checkPromptMode(name: string, value: unknown): PromptMode {
  if (!isRecord(value)) throw wrong(`an object such as { first: "> " } at "${name}"`, value);
  const parts: Partial<PromptMode> = {};
  for (const [key, format] of Object.entries(value)) {
    if (!PROMPT_PARTS.has(key)) {
      throw new UserError(`has no part "${key}"${didYouMean(key, PROMPT_PARTS.keys())}`);
    }
    const part = PROMPT_PARTS.get(key);
    if (!part) continue;
    if (typeof format !== "string" && format !== null) {
      throw wrong(`a string at "${name}.${key}"`, format);
    }
    parts[part] = format ?? "";
  }
  const { first = "", continue: more = first, literal = more, result = "=> %s" } = parts;
  return { first, continue: more, literal, result };
}

/** Checks the `prompts` setting, and fills in the parts that a mode leaves out. */
export function checkPrompts(value: unknown): Record<string, PromptMode> {
  if (!isRecord(value)) throw wrong("an object of prompt modes", value);
  return Object.fromEntries(
    Object.entries(value).map(([name, mode]) => [name, checkPromptMode(name, mode)]),
  );
}
