import { cleanMessage, RUNTIME } from "../base/generated_names.ts";
import { fromFileUrl } from "../base/paths.ts";
import type { Frame } from "../protocol/events.ts";
import type { Channel } from "./channel.ts";

interface CallSite {
  getScriptNameOrSourceURL(): string | null;
  getLineNumber(): number | null;
  getColumnNumber(): number | null;
  getFunctionName(): string | null;
  getTypeName(): string | null;
  isConstructor(): boolean;
  isToplevel(): boolean;
}

const UNIT_NAME = /#irt-(\d+)$/;
// From the source that is all of `src`; in a bundle it is the one file.
const OWN_CODE = import.meta.url.replace(/evaluator\/stack_traces\.ts$/, "");
const framesByError = new WeakMap<object, Frame[]>();

/** The script name of a unit, by which its frames are known. */
export function scriptName(unit: { id: number; url: string }): string {
  return `${unit.url}#irt-${unit.id}`;
}

/** The unit that a script name stands for. */
export function unitOfScript(name: string): number | undefined {
  const id = UNIT_NAME.exec(name)?.[1];
  return id === undefined ? undefined : Number(id);
}

/** Whether a script is irt's or Deno's own. */
export function isInternalScript(name: string): boolean {
  if (UNIT_NAME.test(name)) return false;
  return !name || name.startsWith(OWN_CODE) || /^(ext|node):/.test(name);
}

function frameName(site: CallSite): string | undefined {
  const name = cleanMessage(site.getFunctionName() ?? "");
  if (!name || name === "eval" || name.includes(RUNTIME)) return undefined;
  if (site.isConstructor()) return `new ${name}`;
  const owner = site.isToplevel() ? null : site.getTypeName();
  return owner && owner !== "Function" && owner !== "Module" ? `${owner}.${name}` : name;
}

function userFrames(sites: CallSite[], channel: Channel): Frame[] {
  const frames: Frame[] = [];
  const compiled: { unit: number; frame: Frame }[] = [];
  for (const site of sites) {
    const script = site.getScriptNameOrSourceURL() ?? "";
    if (isInternalScript(script)) continue;
    const frame = {
      name: frameName(site),
      file: script.startsWith("file:") ? fromFileUrl(script) : script,
      line: site.getLineNumber() ?? 1,
      column: site.getColumnNumber() ?? 1,
    };
    frames.push(frame);
    const unit = unitOfScript(script);
    if (unit !== undefined) compiled.push({ unit, frame });
  }
  if (compiled.length === 0) return frames;
  const places = compiled.map(({ unit, frame: { line, column } }) => ({ unit, line, column }));
  channel.ask({ type: "positions", places })
    .forEach((position, index) => Object.assign(compiled[index].frame, position));
  return frames;
}

/** Makes every `error.stack` name the user's own files, lines and columns, and none of irt's. */
export function installStackTraces(channel: Channel): void {
  Reflect.set(Error, "prepareStackTrace", (error: Error, sites: CallSite[]): string => {
    const frames = userFrames(sites, channel);
    framesByError.set(error, frames);
    const lines = frames.map(({ name, file, line, column }) =>
      `\n    at ${name ? `${name} (${file}:${line}:${column})` : `${file}:${line}:${column}`}`
    );
    return cleanMessage(Error.prototype.toString.call(error)) + lines.join("");
  });
}

/** The user's frames in an error's stack. */
export function framesOf(error: object): Frame[] {
  // V8 formats a stack when it is first read.
  Reflect.get(error, "stack");
  return framesByError.get(error) ?? [];
}

/** The innermost of the user's frames that is running now. */
export function callerFrame(): Frame | undefined {
  return framesOf(new Error())[0];
}
