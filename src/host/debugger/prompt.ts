import { escapeControls } from "../../shared/base/escape_controls.ts";
import { UserError } from "../../shared/base/user_error.ts";
import type { Completion } from "../line_editor/read_options.ts";
import type { Input } from "../console/input/input.ts";
import { SyntaxProblem } from "../run/sources.ts";
import { commandLineAt, type FindCommand, nextPiece } from "../syntax/pieces.ts";
import { completionTarget } from "../syntax/typing.ts";
import { expectFreshInterrupt } from "../os/interrupts.ts";
import type { DebugCommand } from "./command.ts";
import { DEBUG_COMMAND_NAMES, findDebugCommand } from "./commands.ts";
import type { Debugger } from "./debugger.ts";
import { basename } from "../../shared/base/paths.ts";

type Candidate = Completion["candidates"][number];

/** Reads and carries out what the user types while the program is stopped. */
export class Prompt {
  readonly #debug: Debugger;
  readonly #input: Input;
  /** What Enter does on an empty line. */
  #repeated: DebugCommand | undefined;

  constructor(debug: Debugger, input: Input) {
    this.#debug = debug;
    this.#input = input;
  }

  /** Goes on until the user leaves. Throws `Disconnected` if the program ends first. */
  async run(): Promise<void> {
    const debug = this.#debug;
    const { theme, settings } = debug.invocation;
    while (!debug.wantsToQuit) {
      const findCommand = await this.#commandFinder();
      const entry = await this.#input.read({
        prompt: (index) =>
          settings.prompt === "null"
            ? ""
            : theme.paint("binding", index === 0 ? "debug >> " : "debug .. "),
        findCommand,
        complete: (text, cursor) =>
          this.#complete(text.slice(0, cursor), findCommand).catch(() => undefined),
        signal: debug.target.connection.closed,
      });
      expectFreshInterrupt();
      if (entry.kind === "eof") return;
      if (entry.kind === "entry") await this.#runEntry(entry.text, findCommand);
    }
  }

  /** Tells commands from code. As in a session, a variable hides the command of its name. */
  async #commandFinder(): Promise<FindCommand> {
    const debug = this.#debug;
    const declared = await debug.target.agent.callIn(debug.scope, "declared", DEBUG_COMMAND_NAMES);
    return ({ name, isDotted }) => {
      if (!DEBUG_COMMAND_NAMES.includes(name) || (!isDotted && declared.includes(name))) {
        return undefined;
      }
      return findDebugCommand(name).takesCode ? "code" : "text";
    };
  }

  async #runEntry(text: string, findCommand: FindCommand): Promise<void> {
    const debug = this.#debug;
    try {
      if (!text.trim()) {
        return this.#input.isTerminal ? await this.#repeated?.run(debug, "") : undefined;
      }
      for (let from = 0; from < text.length && !debug.wantsToQuit;) {
        const piece = nextPiece(text, from, from === 0 ? findCommand : await this.#commandFinder());
        const part = text.slice(from, piece.end);
        from = piece.end + 1;
        this.#repeated = undefined;
        if (piece.kind === "command") await this.#runCommand(piece.name, piece.args.text);
        else if (!await this.#evaluate(part)) break;
      }
    } catch (error) {
      if (error instanceof SyntaxProblem) debug.printProblem(error.problem);
      else if (error instanceof UserError) debug.print(escapeControls(error.message), "error");
      else throw error;
    } finally {
      debug.line += text.split("\n").length;
    }
  }

  async #runCommand(name: string, args: string): Promise<void> {
    const command = findDebugCommand(name);
    if (args && !command.usage) throw new UserError(`${name} is a command, and takes no arguments`);
    if (command.repeats) this.#repeated = command;
    await command.run(this.#debug, args);
  }

  /** Says whether the code ran without an error. */
  async #evaluate(text: string): Promise<boolean> {
    const debug = this.#debug;
    const { shown, problem } = await debug.run(await debug.compile(text));
    if (problem) debug.printProblem(problem);
    else if (shown !== undefined) {
      debug.print(`   => ${escapeControls(shown, "\n\t").replaceAll("\n", "\n      ")}`, "result");
    }
    const name = text.trim();
    if (DEBUG_COMMAND_NAMES.includes(name)) {
      debug.print(`${name} is a variable here; the command is .${name}`, "muted");
    }
    return !problem;
  }

  async #complete(text: string, findCommand: FindCommand): Promise<Completion | undefined> {
    const commands = DEBUG_COMMAND_NAMES.map((text) => ({ text, kind: "command" }));
    const offer = (prefix: string, all: Candidate[]): Completion => {
      const matching = [
        ...new Map(
          all.filter(({ text }) => text.startsWith(prefix)).map((each) => [each.text, each]),
        ).values(),
      ];
      const particular = matching.filter(({ kind }) => kind !== "inherited");
      const candidates = (particular.length > 0 ? particular : matching).sort((a, b) =>
        a.text < b.text ? -1 : 1
      );
      return { from: text.length - prefix.length, candidates };
    };
    if (/^\s*\.\w*$/.test(text)) return offer(text.trim().slice(1), commands);
    const line = commandLineAt(text, 0);
    const takes = line && line.rest < text.length && findCommand(line);
    const args = takes ? text.slice(line.rest).trimStart() : text;
    if (takes === "text" && !/\bif\s/.test(args)) {
      const { names: [name] } = findDebugCommand(line!.name);
      return offer(
        args,
        name === "help" ? commands : /^(break|list)$/.test(name) ? this.#places() : [],
      );
    }
    const target = completionTarget(args);
    if (target?.kind !== "member") return undefined;
    const { prefix, path, literal } = target;
    const { scope, target: { agent } } = this.#debug;
    const members = await agent.callIn(scope, "members", path, literal ?? null);
    if (path.length > 0 || literal) return offer(prefix, members);
    const locals = (scope.frame ? await agent.scopesOf(scope.frame) : []).flatMap(({ names }) =>
      names
    );
    return offer(prefix, [
      ...members,
      .../^\s*\w*$/.test(text) ? commands : [],
      ...locals.map((text) => ({ text, kind: "variable" })),
    ]);
  }

  /** The files and functions that a breakpoint can be set in. */
  #places(): Candidate[] {
    return this.#debug.target.scripts.own.flatMap(({ file, functions }) => [
      { text: `${basename(file)}:`, kind: "file" },
      ...functions.filter(({ name, kind }) => name && kind === "user")
        .map(({ name }) => ({ text: name.replace(/^new /, ""), kind: "function" })),
    ]);
  }
}
