import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { cleanMessage, RUNTIME } from "../../shared/code/generated_names.ts";
import { fromFileUrl, toFileUrl } from "../../shared/base/paths.ts";
import { isPackageUrl, unitOfScript } from "../../shared/code/script_names.ts";
import type { Frame } from "../../shared/protocol/events.ts";
import { shield } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { isError } from "../deno_internals.ts";
import { observers } from "../observers.ts";

interface CallSite {
  getScriptNameOrSourceURL(): string | null;
  getLineNumber(): number | null;
  getColumnNumber(): number | null;
  getFunctionName(): string | null;
  getTypeName(): string | null;
  isConstructor(): boolean;
  isToplevel(): boolean;
  isAsync(): boolean;
}

const framesByError = new WeakMap<object, Frame[]>();

/** The script name of a unit, by which its frames are known. */
export function scriptName(unit: { id: number; url: string }): string {
  return `${unit.url}#irt-${unit.id}`;
}

const moduleUnits = new Map<string, number>();

/** Notes the unit that a module's script stands for. Says whether the name was free for it. */
export function claimModuleScript(name: string, unit: number): boolean {
  if (!moduleUnits.has(name)) moduleUnits.set(name, unit);
  return moduleUnits.get(name) === unit;
}

/** The unit that a script stands for, if it is a module of the project. */
export function moduleUnitOf(script: string): number | undefined {
  return moduleUnits.get(script);
}

/** The number under which the host has compiled a script: a `.irt` file, an entry or a module. */
export function compiledUnitOf(script: string): number | undefined {
  return unitOfScript(script) ?? moduleUnits.get(script);
}

export { unitOfScript };

/** Whether a script is irt's or Deno's own. */
export function isInternalScript(name: string): boolean {
  if (unitOfScript(name) !== undefined) return false;
  return !name || name.startsWith(OWN_CODE) || /^(ext|node):/.test(name);
}

function frameName(site: CallSite): string | undefined {
  const name = cleanMessage(site.getFunctionName() ?? "");
  if (!name || name === "eval" || name.includes(RUNTIME)) return undefined;
  if (site.isConstructor()) return `new ${name}`;
  const owner = site.isToplevel() ? null : site.getTypeName();
  return owner && owner !== "Function" && owner !== "Module" ? `${owner}.${name}` : name;
}

function userFrames(error: Error, sites: CallSite[], channel: Channel): Frame[] {
  const frames: Frame[] = [];
  const compiled: { unit: number; frame: Frame }[] = [];
  const corrected = observers.relocate?.(error, sites.length);
  for (const [index, site] of sites.entries()) {
    const script = site.getScriptNameOrSourceURL() ?? "";
    if (isInternalScript(script)) continue;
    const frame = {
      name: frameName(site),
      file: script.startsWith("file:") ? fromFileUrl(script) : script,
      line: site.getLineNumber() ?? 1,
      column: site.getColumnNumber() ?? 1,
      ...corrected?.[index],
    };
    frames.push(frame);
    const unit = compiledUnitOf(script);
    if (unit !== undefined) compiled.push({ unit, frame });
  }
  if (compiled.length === 0) return frames;
  const places = compiled.map(({ unit, frame: { line, column } }) => ({ unit, line, column }));
  channel.ask({ type: "positions", places })
    .forEach((position, index) => Object.assign(compiled[index].frame, position));
  return frames;
}

function stackOf(error: object, frames: Frame[]): string {
  framesByError.set(error, frames);
  const lines = frames.map(({ name, file, line, column }) =>
    `\n    at ${name ? `${name} (${file}:${line}:${column})` : `${file}:${line}:${column}`}`
  );
  return cleanMessage(Error.prototype.toString.call(error)) + lines.join("");
}

const placed = new WeakSet<object>();

/** Puts a failure to load at the line of the module that it is about, unless it has a place. */
export function placeError<T>(error: T, place: Frame): T {
  if (!isError(error) || placed.has(error)) return error;
  placed.add(error);
  // A package's own frames stay above the line that imports it.
  const frames = framesOf(error);
  const own = frames.findIndex(({ file }) => !isPackageUrl(toFileUrl(file)));
  Reflect.set(
    error,
    "stack",
    stackOf(error, frames.toSpliced(own < 0 ? frames.length : own, 0, place)),
  );
  return error;
}

/** Makes every `error.stack` name the user's own files, lines and columns, and none of irt's. */
export function installStackTraces(channel: Channel): void {
  Reflect.set(
    Error,
    "prepareStackTrace",
    shield((error: Error, sites: CallSite[]): string => {
      return stackOf(error, userFrames(error, sites, channel));
    }),
  );
}

/** The user's frames in an error's stack. */
export function framesOf(error: object): Frame[] {
  // V8 formats a stack when it is first read.
  Reflect.get(error, "stack");
  return framesByError.get(error) ?? [];
}

/** Whether a file or a prompt entry has made the running call, at once or through other code. */
export function isCalledByUnit(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: CallSite[]) => sites });
  Error.stackTraceLimit = Infinity;
  const sites = new Error().stack as unknown as CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return sites.some((site) =>
    !site.isAsync() && unitOfScript(site.getScriptNameOrSourceURL() ?? "") !== undefined
  );
}

/** The user's frames that are running now, the innermost first. */
export function callerFrames(): Frame[] {
  return framesOf(new Error());
}
