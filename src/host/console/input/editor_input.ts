import type { History } from "../../config/history.ts";
import { inputrcEditMode } from "../../config/inputrc.ts";
import { LineEditor } from "../../terminal/line_editor/line_editor.ts";
import { isCompleteEntry } from "../../compiler/syntax/pieces.ts";
import { indentFor } from "../../compiler/syntax/typing.ts";
import type { Invocation } from "../../run/invocation.ts";
import { highlight } from "./highlight.ts";
import type { Entry, EntryRequest, Input } from "./input.ts";
import { withoutPrompts } from "./pasted_transcript.ts";

/** Reads entries through the line editor. */
export class EditorInput implements Input {
  readonly isTerminal = true;
  readonly #editor: LineEditor;
  readonly #inputrcMode = inputrcEditMode();
  /** What was being typed when a session opened or the evaluator went. */
  #draft = "";

  constructor(
    private readonly invocation: Invocation,
    private readonly stored: History,
    private readonly completes: boolean,
  ) {
    const editor = this.#editor = new LineEditor({ color: invocation.theme.enabled });
    invocation.printer.intercept = (text, stream): boolean => {
      const isAbovePrompt = editor.reading && Deno[stream].isTerminal();
      if (isAbovePrompt) editor.printAbove(text);
      return isAbovePrompt;
    };
  }

  get history(): readonly string[] {
    return this.stored.entries;
  }

  async read(
    { prompt, findCommand, complete, hint, signal, history }: EntryRequest,
  ): Promise<Entry> {
    const { theme, settings } = this.invocation;
    const isComplete = (text: string): boolean => isCompleteEntry(text, findCommand);
    const result = await this.#atLineStart(() =>
      this.#editor.read({
        prompt,
        signal,
        indentFor,
        history: history?.entries ?? this.history,
        initialText: history?.entries.at(-1) ?? this.#draft,
        suggest: this.completes,
        complete: this.completes ? complete : undefined,
        hint: this.completes ? hint : undefined,
        isComplete,
        cleanPaste: (pasted, before) => withoutPrompts(pasted, before, isComplete),
        editMode: settings.editMode ?? this.#inputrcMode,
        highlight: theme.enabled ? (text) => highlight(text, theme, findCommand) : undefined,
      })
    );
    this.#draft = result.kind === "aborted" && !history ? result.text : "";
    if (result.kind === "entry") (history ?? this.stored).add(result.text);
    return result;
  }

  choose(question: string, letters: string, signal?: AbortSignal): Promise<string | undefined> {
    return this.#atLineStart(() => this.#editor.readKey(question, letters, signal));
  }

  hasTypedAhead(): Promise<boolean> {
    return this.#atLineStart(() => this.#editor.hasTypedAhead());
  }

  async #atLineStart<T>(read: () => Promise<T>): Promise<T> {
    const { printer } = this.invocation;
    printer.endLine();
    printer.flush();
    const result = await read();
    printer.assumeLineStart(true);
    return result;
  }
}
