import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { CELL_SUFFIX, cleanMessage } from "../../shared/code/generated_names.ts";
import { fromFileUrl, toFileUrl } from "../../shared/base/paths.ts";
import { isPackageUrl, unitOfScript } from "../../shared/code/script_names.ts";
import type { Frame, Location } from "../../shared/protocol/events.ts";
import { shield } from "../../shared/shield/shield.ts";
import type { Channel } from "../channel/channel.ts";
import { isError } from "../../shared/deno/native_types.ts";
import { observers, type ScriptPlace } from "../observers.ts";

/** A frame, as V8 gives it to `Error.prepareStackTrace`. */
export type CallSite = NodeJS.CallSite;

const framesByError = new WeakMap<object, Frame[]>();

/** The script name of a unit, by which its frames are known. */
export function scriptName(unit: { id: number; url: string }): string {
  return `${unit.url}#irt-${unit.id}`;
}

const moduleUnits = new Map<string, number>();

/** Notes the unit that a module's script stands for. Says whether the name was free for it. */
export function claimModuleScript(name: string, unit: number): boolean {
  return moduleUnits.getOrInsert(name, unit) === unit;
}

/** The unit that a script stands for, if it is a module of the project. */
export function moduleUnitOf(script: string): number | undefined {
  return moduleUnits.get(script);
}

/** The number under which the host has compiled a script: a `.irt` file, an entry or a module. */
export function compiledUnitOf(script: string): number | undefined {
  return unitOfScript(script) ?? moduleUnits.get(script);
}

/** Whether a script is irt's or Deno's own. */
export function isInternalScript(name: string): boolean {
  if (unitOfScript(name) !== undefined) return false;
  return !name || name.startsWith(OWN_CODE) || /^(ext|node):/.test(name);
}

function frameName(site: CallSite): string | undefined {
  const name = cleanMessage(site.getFunctionName() ?? "");
  if (!name || name === "eval" || name.includes(CELL_SUFFIX)) return undefined;
  if (site.isConstructor()) return `new ${name}`;
  const owner = site.isToplevel() ? null : site.getTypeName();
  return owner && owner !== "Function" && owner !== "Module" ? `${owner}.${name}` : name;
}

/** A script's path, or else its name. */
export function fileOfScript(script: string): string {
  return script.startsWith("file:") ? fromFileUrl(script) : script;
}

/** Where a frame of a stack is. */
export function placeOf(site: CallSite): ScriptPlace {
  const script = site.getScriptNameOrSourceURL() ?? "";
  return { script, line: site.getLineNumber() ?? 1, column: site.getColumnNumber() ?? 1 };
}

/** Finds in the user's source the places of scripts that the host has compiled. */
export function locateInSource(channel: Channel, compiled: ScriptPlace[]): Location[] {
  const places = compiled.map(({ script, ...position }) => ({
    unit: compiledUnitOf(script)!,
    ...observers.rewritten?.get(script)?.originalPosition(position) ?? position,
  }));
  return places.length > 0 ? channel.ask({ type: "positions", places }) : [];
}

function userFrames(sites: CallSite[], channel: Channel): Frame[] {
  const own = sites.map((site) => ({ name: frameName(site), place: placeOf(site) }))
    .filter(({ place }) => !isInternalScript(place.script));
  const isCompiled = ({ script }: ScriptPlace): boolean => compiledUnitOf(script) !== undefined;
  const located = locateInSource(channel, own.map(({ place }) => place).filter(isCompiled));
  return own.map(({ name, place }) => {
    if (isCompiled(place)) return { name, ...located.shift()! };
    const { script, ...position } = place;
    return { name, file: fileOfScript(script), ...position };
  });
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
  const stack = stackOf(error, frames.toSpliced(own < 0 ? frames.length : own, 0, place));
  Reflect.set(error, "stack", stack);
  return error;
}

/** Makes every `error.stack` name the user's own files, lines and columns, and none of irt's. */
export function installStackTraces(channel: Channel): void {
  const prepare = (error: Error, sites: CallSite[]) => stackOf(error, userFrames(sites, channel));
  Reflect.set(Error, "prepareStackTrace", shield(prepare));
}

/** The user's frames in an error's stack. */
export function framesOf(error: object): Frame[] {
  // V8 formats a stack when it is first read.
  Reflect.get(error, "stack");
  return framesByError.get(error) ?? [];
}

/** Runs `work`, during which an error's `stack` is its first `limit` call sites. */
export function withCallSites<T>(limit: number, work: () => T): T {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const keepSites = (_: Error, sites: CallSite[]): CallSite[] => sites;
  Object.assign(Error, { prepareStackTrace: keepSites, stackTraceLimit: limit });
  try {
    return work();
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The frames that are running, and those that await them, the innermost first. */
export function runningCallSites(limit = Infinity): CallSite[] {
  return withCallSites(limit, () => new Error().stack as unknown as CallSite[]);
}

/** Whether a file or a prompt entry has made the running call, at once or through other code. */
export function isCalledByUnit(): boolean {
  return runningCallSites().some((site) =>
    !site.isAsync() && unitOfScript(placeOf(site).script) !== undefined
  );
}

/** The user's frames that are running now, the innermost first. */
export function callerFrames(): Frame[] {
  return framesOf(new Error());
}
