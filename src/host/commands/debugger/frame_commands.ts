// The commands that look at the stopped code.
import { escapeControls } from "../../../shared/base/text.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { isVariableName } from "../../../shared/base/variable_names.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import type { Command } from "../../console/command.ts";
import { type Debugger, inDebugger } from "./debugger.ts";
import { completePlace, findFile } from "./point_commands.ts";
import { isFunctionNamed } from "./points.ts";
import type { Script } from "./script.ts";
import { listingText, placeText } from "./view.ts";

const PAGE = 11;
const MAX_FRAMES = 100;
const VAR_KINDS = /^(l|locals?|g|globals?|)$/;
const SCOPE_TITLES: Record<string, string> = {
  closure: "Closure",
  module: "Module",
  script: "Module",
};

/** Some lines of a script: a page of them, if they have no end. */
interface Span {
  script: Script;
  from: number;
  to?: number;
}

/** A command's argument as a number of times; 1 if there is none. */
export function times(args: string): number {
  if (args && !/^[1-9]\d*$/.test(args)) {
    throw new UserError(`A number from 1 up is needed here, and got ${args}`);
  }
  return Number(args || 1);
}

async function where(debug: Debugger): Promise<void> {
  const { frames, selected } = debug;
  if (frames.length === 0) return debug.print(debug.whyNoFrame, "muted");
  // So that `vi 1` opens frame 1.
  debug.runState.results.lastFrames = frames;
  const first = Math.max(0, selected - MAX_FRAMES / 2);
  frames.slice(first, first + MAX_FRAMES).forEach((frame, at) => {
    const row = `#${first + at} ${placeText(frame)}`;
    if (first + at === selected) debug.print(`=> ${row}`, "heading");
    else debug.print(`   ${row}`);
  });
  if (frames.length > first + MAX_FRAMES) {
    return debug.print(`   … ${frames.length - first - MAX_FRAMES} more`, "muted");
  }
  for (const place of (await debug.stop.earlier()).slice(0, MAX_FRAMES)) {
    debug.print(`   async ${placeText(place)}`, "muted");
  }
}

async function selectFrame(debug: Debugger, args: string): Promise<void> {
  if (!args || debug.frames.length === 0) return await where(debug);
  const index = /^#?\d+$/.test(args) ? Number(args.replace("#", "")) : -1;
  if (!debug.frames[index]) {
    throw new UserError(`There is no frame ${args}: they are 0 to ${debug.frames.length - 1}`);
  }
  await debug.select(index);
}

async function select(debug: Debugger, by: number): Promise<void> {
  if (debug.frames.length === 0) throw new UserError(debug.whyNoFrame);
  const index = Math.max(0, Math.min(debug.selected + by, debug.frames.length - 1));
  if (index === debug.selected) {
    throw new UserError(`This is the ${by > 0 ? "outermost" : "innermost"} frame`);
  }
  await debug.select(index);
}

function findLines(debug: Debugger, args: string): Span {
  const { scripts } = debug.target;
  for (const script of scripts.own) {
    const owner = script.functions.find((each) => isFunctionNamed(each, args));
    if (owner) return { script, from: script.lineOf(owner) };
  }
  const [, name = /^\d/.test(args) ? "" : args, from = "1", to] =
    /^(?:(.+):)?(\d+)(?:\s*[-,]\s*(\d+))?$/.exec(args) ?? [];
  const file = name ? findFile(debug, name) : undefined;
  const script = file ? scripts.own.find((each) => each.file === file) : debug.position.script;
  if (!script) throw new UserError(`${shownPath(file!)} has not loaded yet`);
  return to
    ? { script, from: Number(from), to: Number(to) }
    : { script, from: Number(from) - (PAGE >> 1) };
}

function list(debug: Debugger, args: string): void {
  const { position, listed } = debug;
  const onward = listed
    ? { script: listed.script, from: listed.to + 1 }
    : { script: position.script, from: position.line - (PAGE >> 1) };
  const top = listed?.from ?? position.line - (PAGE >> 1);
  const back = { script: onward.script, from: top - PAGE, to: top > 1 || listed ? top - 1 : PAGE };
  if (args === "-" && back.to < 1) {
    throw new UserError(`This is the start of ${shownPath(back.script.file)}`);
  }
  const chosen: Span = args === "-" ? back : args ? findLines(debug, args) : onward;
  const { script } = chosen;
  const from = Math.max(1, chosen.from);
  const to = chosen.to ?? from + PAGE - 1;
  if (from > script.lastLine) {
    throw new UserError(`${shownPath(script.file)} ends at line ${script.lastLine}`);
  }
  if (to < from) throw new UserError(`Line ${to} comes before line ${from}`);
  const current = script === position.script ? position.line : undefined;
  debug.listed = { script, from, to, current };
  debug.print(listingText(debug.listed, debug.invocation.theme));
}

async function vars(debug: Debugger, which: string): Promise<void> {
  if (!VAR_KINDS.test(which)) throw new UserError(`var takes local or global, and got ${which}`);
  const { agent } = debug.target;
  const { frame } = debug.scope;
  if (!frame) return debug.print(debug.whyNoFrame, "muted");
  // A name belongs to the innermost scope that has it.
  const titles = new Map<string, string>();
  if (frame.owner?.kind === "user" && frame.call.this.objectId) titles.set("this", "Local");
  for (const { type, names } of await agent.scopesOf(frame)) {
    for (const name of names) {
      if (name !== "arguments") titles.getOrInsert(name, SCOPE_TITLES[type] ?? "Local");
    }
  }
  for (const name of await agent.call("globals")) {
    if (isVariableName(name)) titles.getOrInsert(name, "Global");
  }
  const width = debug.invocation.printer.columns - 6;
  const { own, file } = await agent.callIn(debug.scope, "variables", [...titles.keys()], width);
  const titleOf = ({ name }: { name: string }): string => titles.get(name) ?? "File";
  const isWanted = (title: string): boolean => {
    const isInFunction = /Local|Closure/.test(title);
    if (!which.startsWith("l")) return !which || !isInFunction;
    // At the top level, a file's own variables are as local as any.
    return frame.name ? isInFunction : title !== "Global";
  };
  const groups = Map.groupBy([...own, ...file].filter((each) => isWanted(titleOf(each))), titleOf);
  if (groups.size === 0) debug.print("There are no variables here.", "muted");
  for (const [title, variables] of groups) {
    debug.print(title, "heading");
    for (const { name, shown } of variables) debug.print(escapeControls(`  ${name} = ${shown}`));
  }
}

/** The commands that show the stack, the source and the variables. */
export const FRAME_COMMANDS: Command[] = [{
  names: ["where", "w", "backtrace", "bt"],
  summary: "Show the stack",
  run: inDebugger(where),
}, {
  names: ["frame", "f"],
  usage: "[n]",
  summary: "Select a frame by its number; alone, show the stack",
  run: inDebugger(selectFrame),
}, {
  names: ["up"],
  usage: "[n]",
  summary: "Select the caller's frame",
  repeats: true,
  run: inDebugger((debug, args) => select(debug, times(args))),
}, {
  names: ["down"],
  usage: "[n]",
  summary: "Select the frame that this one called",
  repeats: true,
  run: inDebugger((debug, args) => select(debug, -times(args))),
}, {
  names: ["list", "l"],
  usage: "[- | [file:]line[-line] | function]",
  summary: "Show the source; again, the lines that follow; with -, those before",
  complete: completePlace,
  repeats: true,
  run: inDebugger(list),
}, {
  names: ["var", "vars", "v"],
  usage: "[local|global]",
  summary: "Show the variables of the selected frame: all, its own, or the others",
  onlyWith: VAR_KINDS,
  complete: () => ["local", "global"],
  run: inDebugger(vars),
}];
