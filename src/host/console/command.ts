import type { Extensions } from "../../shared/protocol/requests.ts";
import type { Arguments } from "../compiler/syntax/pieces.ts";
import type { Session } from "./session.ts";

/** One use of a command. */
export interface CommandCall extends Arguments {
  /** The name that the user typed. */
  name: string;
  commands: CommandSet;
}

/** A command declares all there is to know about it; help and completion derive from this. */
export interface Command {
  /** Its name, then its aliases. */
  names: readonly string[];
  /** Its arguments as help shows them, such as `[path]`. */
  usage?: string;
  /** What it does, in one line. */
  summary: string;
  /** More, for `irt_help <command>`. */
  details?: string;
  /** How its arguments are read and completed. By default, as text if it has a `usage`. */
  takes?: "code" | "text" | "path";
  /** Set if its argument is a line of text that may be code, and so completes as code too. */
  mayTakeCode?: boolean;
  /** Completions for its argument, where those are not code or paths. */
  complete?(prefix: string, commands: CommandSet, session: Session): string[] | Promise<string[]>;
  /** Set if its arguments are code, unless they turn out to be a path. */
  mayTakePath?: boolean;
  /** For a command with a value: replaces each call of it in some code with plain JavaScript. */
  inline?(session: Session, code: string): string;
  /** Set if it looks like a function, so that `f(1) + 2` must not be taken for `f((1) + 2)`. */
  isFunctionLike?: boolean;
  /** Set if it prints no value, so that a `tt` after it still plainly tests `_`. */
  keepsLastValue?: boolean;
  /** For one whose name is a keyword: the arguments with which a line is this, and not code. */
  onlyWith?: RegExp;
  /** Set if Enter on an empty line does it again. */
  repeats?: boolean;
  /** Set if it only explains why it cannot be used, and so is neither listed nor completed. */
  isHidden?: boolean;
  run(session: Session, call: CommandCall): void | Promise<void>;
}

/** Commands that help lists together. */
export interface CommandGroup {
  title: string;
  commands: Command[];
}

type MakeCustom = (described: Extensions["commands"][number]) => Command;

/** The commands that a session knows. */
export class CommandSet {
  groups: readonly CommandGroup[] = [];
  readonly #builtIn: readonly CommandGroup[];
  #extensions: Extensions | undefined;
  readonly #byName = new Map<string, Command>();

  constructor(groups: readonly CommandGroup[], private readonly makeCustom: MakeCustom) {
    this.#builtIn = groups;
    this.#index(groups);
  }

  /** Takes the commands of the config files and plugins. Their names win over irt's own. */
  extend(extensions: Extensions | undefined): void {
    if (extensions === this.#extensions) return;
    this.#extensions = extensions;
    const commands = extensions?.commands.map(this.makeCustom) ?? [];
    this.#index([...this.#builtIn, { title: "Custom", commands }]);
  }

  #index(groups: readonly CommandGroup[]): void {
    this.groups = groups.map((group) => (
      { ...group, commands: group.commands.filter(({ isHidden }) => !isHidden) }
    ));
    this.#byName.clear();
    for (const command of groups.flatMap(({ commands }) => commands)) {
      for (const name of command.names) this.#byName.set(name, command);
    }
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  /** The names that completion offers. */
  get listedNames(): string[] {
    return this.names.filter((name) => !this.find(name)!.isHidden);
  }

  find(name: string): Command | undefined {
    return this.#byName.get(name);
  }
}
