// Answers the evaluator's questions about programs and HTTP. A run that uses neither never loads it.
import { countOf } from "../../../shared/base/text.ts";
import { messageOf, UserError } from "../../../shared/base/errors.ts";
import type { Question } from "../../../shared/protocol/events.ts";
import type { HttpAnswers } from "../../../shared/protocol/http.ts";
import type { ProgramAnswers } from "../../../shared/protocol/programs.ts";
import type { ReadonlyLog } from "../log.ts";
import type { Results } from "../results.ts";
import type { Sources } from "../sources.ts";
import { type Exchange, httpFilePath } from "./http_file.ts";
import { HttpRecordings } from "./http_recordings.ts";
import { type ProgramParent, Programs } from "./programs.ts";

/** The questions that are answered here. */
export type EffectQuestion = Question & { type: keyof (ProgramAnswers & HttpAnswers) };

/** The run that they come from. */
export interface EffectsParent extends ProgramParent {
  readonly path: string | undefined;
  readonly promptUser: string | undefined;
  readonly results: Results;
  readonly sources: Sources;
  readonly log: ReadonlyLog;
}

/** The programs and the HTTP recordings of one run. */
export class RunEffects {
  readonly #programs: Programs;
  #recordings: HttpRecordings | undefined;
  #usesRecordings = false;

  constructor(private readonly run: EffectsParent) {
    this.#programs = new Programs(run);
  }

  get #http(): HttpRecordings {
    const { path, options: { http } } = this.run;
    if (path && !this.#recordings) this.run.onEvent({ type: "needs", path: httpFilePath(path) });
    return this.#recordings ??= new HttpRecordings(path, http === "record" ? [] : http);
  }

  /** The recordings that the file and the log need. */
  get exchanges(): Exchange[] {
    return this.#http.exchanges(this.run.log.steps);
  }

  /** Says which recorded request the code no longer makes, if there is one. */
  reportUnused(): void {
    const [first, ...others] = this.#usesRecordings ? this.#http.unused : [];
    if (!first) return;
    const { options, results } = this.run;
    const more = others.length > 0 ? `, and ${others.length} more` : "";
    const text = `A recorded request was not made: ${first.method} ${first.url}${more}. ` +
      "If that is right, record again with --record-http.";
    if (options.isStrict) results.addError({ headline: text, frames: [] });
    else results.emit({ type: "notice", text });
  }

  answer(question: EffectQuestion): unknown {
    switch (question.type) {
      case "startProgram":
        return this.#programs.start(question);
      case "pollProgram":
        return this.#programs.poll(question);
      case "useRecordings":
        return void (this.#usesRecordings = true);
      case "findRecording":
        return this.#findRecording(question);
      case "addRecording":
        return this.#http.add(question.id, question.response);
    }
  }

  /** Writes the recordings beside a test. Returns the path of that file, if it changed. */
  saveRecordings(testPath: string, { replace = false } = {}): string | undefined {
    return this.#http.save(testPath, this.exchanges, { replace });
  }

  /** Ends a file's run, and `--record-http`. A run that broke down must not replace recordings. */
  finish(isFinished: boolean): void {
    const { options, path, results } = this.run;
    this.reset();
    if (options.http !== "record" || !path || this.exchanges.length === 0) return;
    const isComplete = isFinished && results.counts.errors === 0;
    try {
      if (isComplete) this.saveRecordings(path);
      const text = isComplete
        ? `Recorded ${countOf(this.exchanges.length, "request")}`
        : "The recordings were not replaced, since the file had an error";
      results.emit({ type: "notice", text });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      results.addError({ headline: error.message, frames: [] });
    }
  }

  /** Called when an evaluator has ended, or has finished with the file. */
  reset(): void {
    this.#programs.endAll();
    this.#recordings?.rewind(this.run.log.steps);
  }

  #findRecording(
    { request, unit, offset }: Question & { type: "findRecording" },
  ): HttpAnswers["findRecording"] {
    const { promptUser, results, sources, options, log } = this.run;
    const source = sources.find(unit), isReplay = results.mode === "replaying";
    const mode = promptUser && isReplay
      ? "either"
      : promptUser || options.http === "record"
      ? "record"
      : "replay";
    const runId = source && !source.path ? `${unit}:${isReplay ? 0 : source.indexAt(offset)}` : "";
    // A recovered step has no `runId`, and its requests are always saved.
    const isKnown = runId && (!isReplay || log.steps.some((step) => step.runId === runId));
    let answer: HttpAnswers["findRecording"] = {}, detail: string | undefined;
    try {
      answer = this.#http.find(request, mode, isKnown ? runId : undefined);
      if (!answer.id && !answer.response) detail = this.#http.explainMiss(request);
    } catch (error) {
      detail = messageOf(error);
    }
    // The code may catch the error that it gets, and the file must still fail.
    if (detail) {
      const headline = `No recording matches ${request.method} ${request.url}`;
      results.addError({ headline, detail, frames: source ? [source.locate(offset)] : [] });
    }
    return answer;
  }
}
