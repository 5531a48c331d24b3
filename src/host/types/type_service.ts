// The main thread's end of the type service. Nothing is loaded until the first question.
import { entryUrl } from "../../shared/base/entry_points.ts";
import { UserError } from "../../shared/base/errors.ts";
import type { ANSWERS } from "./answers.ts";
import type { ReadPermission } from "./readable_files.ts";
import type { Answer, Question } from "./worker.ts";

type Answers = typeof ANSWERS;

const waiting = new Map<number, PromiseWithResolvers<unknown>>();
let worker: Worker | undefined;
let crash: UserError | undefined;
let readPermission: ReadPermission | undefined;
let lastId = 0;
let hasTypes = false;

function start(): Worker {
  const started = new Worker(entryUrl("type_service"), { type: "module", name: "types" });
  started.onmessage = ({ data: { id, value, failure } }: MessageEvent<Answer>): void => {
    if (failure === undefined) waiting.get(id)?.resolve(value);
    else waiting.get(id)?.reject(new UserError(failure));
  };
  started.onerror = (event): void => {
    event.preventDefault();
    crash = new UserError(`TypeScript's language service failed: ${event.message}`);
    for (const { reject } of waiting.values()) reject(crash);
  };
  return started;
}

/** Keeps the service from reading the files that the user's code may not read. */
export function restrictTypeService(permission: ReadPermission | undefined): void {
  readPermission = permission;
}

/** Whether the service has loaded the compiler and the types, and so answers quickly. */
export function typesAreReady(): boolean {
  return hasTypes;
}

/** Puts a question to the service, which starts if it has not. */
export async function askTypes<Name extends keyof Answers>(
  name: Name,
  ...args: Parameters<Answers[Name]>
): Promise<Awaited<ReturnType<Answers[Name]>>> {
  if (crash) throw crash;
  const [id, answer] = [++lastId, Promise.withResolvers<unknown>()];
  waiting.set(id, answer);
  try {
    (worker ??= start()).postMessage({ id, name, args, readPermission } satisfies Question);
    const value = await answer.promise;
    hasTypes ||= name !== "docs" && name !== "importable";
    return value as Awaited<ReturnType<Answers[Name]>>;
  } finally {
    waiting.delete(id);
  }
}

/** Waits for an answer, unless the user gives up first. */
export function unlessAborted<T>(answer: Promise<T>, signal: AbortSignal): Promise<T> {
  const { promise, resolve, reject } = Promise.withResolvers<T>();
  const giveUp = (): void => reject(new UserError("Interrupted"));
  if (signal.aborted) giveUp();
  signal.addEventListener("abort", giveUp);
  answer.then(resolve, reject).finally(() => signal.removeEventListener("abort", giveUp));
  return promise;
}
