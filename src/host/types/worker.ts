// The type service's thread.
import { messageOf, UserError } from "../../shared/base/errors.ts";
import { ANSWERS } from "./answers.ts";
import { type ReadPermission, setReadPermission } from "./readable_files.ts";

/** A question for the thread. */
export interface Question {
  id: number;
  name: keyof typeof ANSWERS;
  args: unknown[];
  readPermission?: ReadPermission;
}

/** The reply to a question. */
export interface Answer {
  id: number;
  value?: unknown;
  failure?: string;
}

const port = globalThis as unknown as MessagePort;
// One at a time: each question sets up the compiler's files for itself.
let turn = Promise.resolve();

port.onmessage = ({ data: { id, name, args, readPermission } }: MessageEvent<Question>): void => {
  turn = turn.then(async () => {
    setReadPermission(readPermission);
    try {
      const value = await (ANSWERS[name] as (...args: unknown[]) => unknown)(...args);
      port.postMessage({ id, value } satisfies Answer);
    } catch (error) {
      const prefix = error instanceof UserError ? "" : "TypeScript's language service failed: ";
      port.postMessage({ id, failure: prefix + messageOf(error) } satisfies Answer);
    }
  });
};
