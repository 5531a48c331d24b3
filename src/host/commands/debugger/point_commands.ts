// The commands that say where to stop, and what to show there.
import { countOf, escapeControls } from "../../../shared/base/text.ts";
import { nearestName } from "../../../shared/base/nearest_name.ts";
import { basename, dirname, expandHome, resolve, shownPath } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import type { Unit } from "../../../shared/protocol/requests.ts";
import { lineText } from "../../terminal/report/problem_view.ts";
import { findNodes } from "../../compiler/syntax/ast.ts";
import { splitStatements } from "../../compiler/syntax/split.ts";
import { statOf } from "../../../shared/base/files.ts";
import type { Command } from "../../console/command.ts";
import { type Debugger, debuggerOf, inDebugger } from "./debugger.ts";
import { isFileNamed, type Point } from "./points.ts";
import { pointName } from "./view.ts";

const NAME = /^[#\p{ID_Start}$_][#.\p{ID_Continue}$]*$/u;

/** The path of a file that the user names: one that has loaded, or else one on disk. */
export function findFile(debug: Debugger, name: string): string {
  const bare = expandHome(name.replace(/^(["'])(.*)\1$/, "$2"));
  const onDisk = [resolve(bare), resolve(dirname(debug.position.script.file), bare)]
    .filter((path) => statOf(path)?.isFile).flatMap((path) => [path, Deno.realPathSync(path)]);
  const { own } = debug.target.scripts;
  const exact = onDisk.find((path) => own.some(({ file }) => file === path));
  const loaded = [
    ...new Set(own.filter((script) => isFileNamed(script, bare)).map(({ file }) => file)),
  ];
  if (!exact && loaded.length > 1) {
    throw new UserError(`${name} could be ${loaded.map(shownPath).join(" or ")}`);
  }
  const found = exact ?? loaded[0] ?? onDisk[1];
  if (!found) throw new UserError(`There is no file ${name}`);
  return found;
}

/** Completes the files and functions that have loaded. */
export const completePlace: Command["complete"] = (_prefix, _commands, session) =>
  debuggerOf(session).target.scripts.own.flatMap(({ file, functions }) => [
    `${basename(file)}:`,
    ...functions.filter(({ name, kind }) => name && kind === "user")
      .map(({ name }) => name.replace(/^new /, "")),
  ]);

async function compileExpression(debug: Debugger, text: string): Promise<Unit> {
  const code = await debug.compile(text);
  const [first, ...more] = code.statements;
  if (first?.kind !== "value" || first.declares || first.isAsync || more.length > 0) {
    throw new UserError(`One expression without await is needed here, and got ${text}`);
  }
  return code;
}

async function describe(debug: Debugger, point: Point): Promise<string> {
  const { breakpoints, scripts } = debug.target;
  const head = `${pointName(point)}: ${escapeControls(point.text)}`;
  const hits = point.hits > 0 ? ` (hit ${countOf(point.hits, "time")})` : "";
  if (point.kind === "watch" || point.kind === "catch") return head + hits;
  const places = [...new Set((await breakpoints.locationsOf(point)).map(lineText))].join(", ");
  if (places) {
    return `${head}${point.text.split(" if ")[0] === places ? "" : `, at ${places}`}${hits}`;
  }
  if (point.kind === "line") {
    const isLoaded = scripts.own.some(({ file }) => file === point.file);
    return `${head}, ${isLoaded ? "where there is no code" : "once that file loads"}`;
  }
  const known = scripts.own.flatMap(({ functions }) => functions.map(({ name }) => name));
  const nearest = nearestName(point.name, known);
  const guess = nearest ? ` (did you mean ${escapeControls(nearest)}?)` : "";
  return `${head}, once such a function loads${guess}`;
}

async function add(debug: Debugger, point: Point, note = ""): Promise<void> {
  const { breakpoints } = debug.target;
  breakpoints.add(point);
  await breakpoints.install();
  debug.print(await describe(debug, point) + escapeControls(note));
}

async function list(debug: Debugger): Promise<void> {
  const { points } = debug.target.breakpoints;
  if (points.size === 0) debug.print("There are no breakpoints.", "muted");
  for (const point of points.values()) debug.print(await describe(debug, point));
}

async function setBreakpoint(debug: Debugger, args: string): Promise<void> {
  if (!args) return await list(debug);
  const { breakpoints, agent, scripts } = debug.target;
  const [, where, condition] = /^(.*?)(?:(?:^|\s+)if\b\s*(.*))?$/s.exec(args)!;
  const [, name, line] = /^(?:(.+):)?(\d+)$/.exec(where || String(debug.position.line)) ?? [];
  const isPlace = line ? Number(line) > 0 : NAME.test(where);
  if (!isPlace || condition === "" || /\.([cm]?[jt]sx?|irt)$/.test(where)) {
    throw new UserError(
      "break takes a line, file:line or function, and then perhaps: if condition",
    );
  }
  const code = condition && await compileExpression(debug, condition);
  const common = { id: breakpoints.nextId, hits: 0 };
  const suffix = condition ? ` if ${condition}` : "";
  let point: Point = { ...common, kind: "function", name: where, text: where + suffix };
  if (line) {
    const file = name ? findFile(debug, name) : debug.position.script.file;
    const place = { file, line: Number(line), column: 1 };
    point = { ...common, ...place, kind: "line", text: lineText(place) + suffix };
    if (file.includes("node_modules")) {
      throw new UserError("The debugger does not stop in packages");
    }
    const isLoaded = scripts.own.some((script) => script.file === file);
    if (isLoaded && (await breakpoints.locationsOf(point)).length === 0) {
      throw new UserError(`There is no code at or after ${lineText(place)}`);
    }
  }
  if (code) await agent.callIn(debug.scope, "addCheck", point.id, { code, isWatch: false });
  await add(debug, point);
}

/** Whether an error only says that the code has not reached a variable's declaration. */
function isYetToBeSet(debug: Debugger, headline: string): boolean {
  const [, early, missing] =
    /^ReferenceError: (?:Cannot access '(.+)' |(\S+) is not defined)/.exec(headline) ?? [];
  const { frame, names } = debug.scope;
  const statements = debug.runState.sources.find(frame!.script.unit ?? -1)?.compiled.statements;
  return early !== undefined || names.includes(missing) ||
    (statements ?? []).some(({ declares }) => declares?.includes(missing));
}

async function setWatch(debug: Debugger, text: string): Promise<void> {
  if (!text) return await list(debug);
  const { breakpoints, agent } = debug.target;
  const { frame } = debug.scope;
  if (!frame) throw new UserError(debug.whyNoFrame);
  const code = await compileExpression(debug, text);
  const id = breakpoints.nextId;
  const { shown, error } = await agent.callIn({ frame }, "addCheck", id, { code, isWatch: true });
  if (error && !isYetToBeSet(debug, error.headline)) {
    throw new UserError(`Cannot watch ${text}: ${error.headline}`);
  }
  const [statement] = splitStatements(text);
  const members = new Set(
    findNodes(statement, (node) => node.property && !node.computed).map((node) => node.property),
  );
  const names = findNodes(statement, (node) => node.type === "Identifier" && !members.has(node))
    .map(({ name }) => name);
  const usesLocal = findNodes(statement, ({ type }) => type === "ThisExpression").length > 0 ||
    (await agent.scopesOf(frame)).some((scope) =>
      !/^(module|script)$/.test(scope.type) && scope.names.some((name) => names.includes(name))
    );
  const { script } = frame, owner = usesLocal ? frame.owner : undefined;
  await add(debug, { id, hits: 0, text, kind: "watch", script, names, owner }, `, now ${shown}`);
}

/** The numbers that were typed, or with none all that there are. */
function chosen(args: string, all: Map<number, unknown>, noun: string): number[] {
  if (!/^[\d\s,]*$/.test(args)) {
    throw new UserError(
      `Give the number of a ${noun}. Code that begins like a command goes in parentheses`,
    );
  }
  const ids = args.match(/\d+/g)?.map(Number) ?? [...all.keys()];
  const missing = ids.find((id) => !all.has(id));
  if (missing !== undefined) throw new UserError(`There is no ${noun} ${missing}`);
  if (ids.length === 0) throw new UserError(`There is no ${noun} to remove`);
  return [...new Set(ids)];
}

/** The commands that set and remove points and displays. */
export const POINT_COMMANDS: Command[] = [{
  names: ["break", "b"],
  usage: "[[file:]line | function] [if condition]",
  summary: "Stop at a line or in a function; alone, list what is set",
  complete: (prefix, ...more) => /\bif\s/.test(prefix) ? [] : completePlace(prefix, ...more),
  mayTakeCode: true,
  run: inDebugger(setBreakpoint),
}, {
  names: ["watch", "wat"],
  usage: "expr",
  summary: "Stop when a value changes",
  takes: "code",
  run: inDebugger(setWatch),
}, {
  names: ["catch"],
  usage: "[class]",
  summary: "Stop where an error is thrown: any, or one of this class",
  takes: "code",
  run: inDebugger(async (debug, name) => {
    if (name && !NAME.test(name)) {
      throw new UserError("catch takes the name of a class, as in: catch RangeError");
    }
    const id = debug.target.breakpoints.nextId, className = name.split(".").at(-1);
    await add(debug, { id, hits: 0, kind: "catch", text: name || "any error", className });
  }),
}, {
  names: ["delete", "del"],
  usage: "[n…]",
  summary: "Remove breakpoints, watches and catches by number, or all",
  run: inDebugger(async (debug, args) => {
    const { breakpoints } = debug.target;
    for (const id of chosen(args, breakpoints.points, "breakpoint")) {
      debug.print(`Deleted ${pointName(breakpoints.points.get(id)!).toLowerCase()}`);
      breakpoints.points.delete(id);
    }
    await breakpoints.install();
  }),
}, {
  names: ["display", "disp"],
  usage: "[expr]",
  summary: "Show a value at every stop; alone, show them all now",
  takes: "code",
  run: inDebugger(async (debug, text) => {
    if (!text && debug.displays.size === 0) debug.print("There are no displays.", "muted");
    await debug.showDisplays(
      text ? [debug.addDisplay(text, await compileExpression(debug, text))] : undefined,
    );
  }),
}, {
  names: ["undisplay", "undisp"],
  usage: "[n…]",
  summary: "Remove displays by number, or all",
  run: inDebugger((debug, args) => {
    for (const id of chosen(args, debug.displays, "display")) {
      debug.displays.delete(id);
      debug.print(`Deleted display ${id}`);
    }
  }),
}];
