import type { Position } from "../../shared/base/lines.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { Location, Question } from "../../shared/protocol/events.ts";
import type { HttpAnswers } from "../../shared/protocol/http.ts";
import type { ProgramAnswers } from "../../shared/protocol/programs.ts";
import type { Answers } from "../../shared/protocol/requests.ts";
import { frameText } from "../terminal/report/problem_view.ts";
import type { Instrumentation } from "./run_options.ts";
import { type Sources, SyntaxProblem } from "./sources.ts";

/** Answers the evaluator. Each answer is worked out from what it sent; no file is read for it. */
export async function answerQuestion(
  question: Exclude<Question, { type: keyof (ProgramAnswers & HttpAnswers) }>,
  sources: Sources,
  instrumentation?: Instrumentation,
): Promise<Answers[keyof Answers]> {
  switch (question.type) {
    case "interrupted":
    case "printed":
      return true;
    case "positions":
      return await Promise.all(question.places.map((place) => locate(place, sources)));
    case "planProbes":
      return (await import("../compiler/syntax/probes.ts")).planProbes(question.code);
    case "parseYaml":
      return (await import("../compiler/saved_forms/from_yaml.ts")).fromYaml(question.source);
    case "compileModule": {
      const { storeModule } = await import("../compiler/modules/module_store.ts");
      const source = instrumentation?.rewrite(question.path, question.source) ?? question.source;
      const how = { isOpen: sources.isDebugged, hasProbes: source !== question.source };
      return await storeModule({ ...question, source }, how);
    }
    case "compileFile":
      return await compileOrRefuse(sources, question.source, { path: question.path });
  }
}

async function locate(
  { unit, ...position }: Position & { unit: number },
  sources: Sources,
): Promise<Location> {
  const source = sources.find(unit);
  if (source) return source.trace(position);
  const module = (await import("../compiler/modules/module_store.ts")).storedModules.get(unit);
  if (!module) return { ...position, file: "(an earlier file)" };
  return { file: module.path, ...module.trace(position) ?? { line: 1, column: 1 } };
}

async function compileOrRefuse(
  sources: Sources,
  ...code: Parameters<Sources["add"]>
): Promise<Answers["compileFile"]> {
  try {
    return (await sources.add(...code)).unit;
  } catch (error) {
    if (!(error instanceof SyntaxProblem)) throw new UserError("The code cannot be compiled");
    const { headline, frames: [place], sourceLine = "" } = error.problem;
    const message = headline.replace(/^SyntaxError: /, "");
    const caret = sourceLine.length > 200
      ? ""
      : `\n    ${sourceLine}\n    ${sourceLine.slice(0, place.column - 1).replace(/[^\t]/g, " ")}^`;
    throw new SyntaxError(`${message}\n  at ${frameText(place)}${caret}`);
  }
}
