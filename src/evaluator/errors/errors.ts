import { cleanMessage } from "../../shared/code/generated_names.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { ErrorReport, Site } from "../../shared/protocol/events.ts";
import { isError } from "../../shared/deno/native_types.ts";
import { currentFormat } from "../../shared/value/formats.ts";
import { essentialKeys } from "../../shared/value/forms/packages.ts";
import { withShortForms } from "../display/short_forms.ts";
import { findSecrets } from "../../shared/secrets/find_secrets.ts";
import { hideInMessage } from "../../shared/secrets/saved_values.ts";
import { refusalAdvice, rewordRefusal, setupAdvice } from "./advice.ts";
import { framesOf } from "./stack_traces.ts";

/** Thrown through the user's code to end it. No test can expect one. */
export class Halt extends Error {
  constructor(
    readonly reason: "interrupt" | "exit" | "stop" | "stuck",
    message: string,
    readonly code = 0,
  ) {
    super(message);
    this.name = reason === "interrupt" ? "Interrupt" : "Error";
  }
}

/** Takes irt's generated names out of an error's message. */
export function tidy(thrown: unknown): void {
  const message = isError(thrown) && Object.getOwnPropertyDescriptor(thrown, "message")?.value;
  if (typeof message !== "string") return;
  const clean = rewordRefusal(cleanMessage(message));
  if (clean !== message) Reflect.set(thrown as Error, "message", clean);
}

const IN_FULL: Deno.InspectOptions = {
  depth: Infinity,
  iterableLimit: Infinity,
  strAbbreviateSize: Infinity,
  breakLength: Infinity,
  sorted: true,
};

/** The text that `_throws` matches. No two kinds of thrown value share one. */
export function thrownText(thrown: unknown): string {
  if (isError(thrown)) {
    // Prisma puts the caller's path and source first.
    const isQuoting = currentFormat() >= 3 && thrown.name === "PrismaClientKnownRequestError";
    const message = isQuoting ? thrown.message.split("\n").at(-1) : thrown.message;
    return rewordRefusal(cleanMessage(`${thrown.name}: ${message}`));
  }
  const isPlainText = typeof thrown === "string" && !thrown.includes(":");
  return isPlainText ? thrown : `Thrown: ${Deno.inspect(thrown, IN_FULL)}`;
}

function headlineOf(thrown: unknown): string {
  if (thrown instanceof UserError) return thrown.message;
  if (!isError(thrown)) return `Thrown: ${Deno.inspect(thrown)}`;
  return thrown.message ? thrownText(thrown) : String(thrown.name);
}

function detailOf(error: Error, depth = 0): string[] {
  const lines: string[] = [];
  const fields = essentialKeys(error, Object.keys(error))
    .filter((key) => !/^(name|message|stack|cause)$/.test(key))
    .map((key) => [key, withShortForms(Reflect.get(error, key))]);
  if (fields.length > 0 && depth === 0 && !(error instanceof Halt)) {
    // A secret that is cut short is not found.
    const strAbbreviateSize = Math.max(200, 2 * (findSecrets()[0]?.[1].length ?? 0));
    const limits = { depth: 2, iterableLimit: 20, strAbbreviateSize };
    lines.push(Deno.inspect(Object.fromEntries(fields), limits));
  }
  const causes = error instanceof AggregateError ? error.errors.slice(0, 10) : [];
  if (error.cause !== undefined) causes.push(error.cause);
  for (const cause of depth < 5 ? causes : []) {
    lines.push(`Caused by: ${isError(cause) ? headlineOf(cause) : Deno.inspect(cause)}`);
    if (isError(cause)) lines.push(...detailOf(cause, depth + 1));
  }
  return lines;
}

/** Describes anything thrown, however badly it behaves. */
export function reportError(thrown: unknown, site?: Site): ErrorReport {
  try {
    const headline = hideInMessage(headlineOf(thrown));
    if (!isError(thrown)) return { headline, frames: [], site };
    const advice = refusalAdvice(thrown, headline) ?? setupAdvice(headline);
    const detail = [...detailOf(thrown), ...advice ? [advice] : []].join("\n");
    return { headline, frames: framesOf(thrown), detail: hideInMessage(detail) || undefined, site };
  } catch {
    return { headline: "Something was thrown that cannot be described", frames: [], site };
  }
}
