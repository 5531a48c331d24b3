// What the debugger's agent gives back. It runs among the user's code, so the host checks each.
import { errorReport } from "./events.ts";
import { flag, type Infer, integer, listOf, nothing, optional, record, text } from "./shape.ts";

/** The number by which a request names the scope of the selected frame. */
export const FRAME_SCOPE = -1;

const variables = listOf(record({ name: text, shown: text }));

/** The shape of the reply to each of the agent's methods. */
export const agentReplies = {
  stopAtStatement: nothing,
  arrive: nothing,
  /** A breakpoint whose condition threw has a `failure`, and a watch has its two values. */
  hits: listOf(
    record({ id: integer, failure: optional(text), before: optional(text), after: optional(text) }),
  ),
  test: flag,
  run: record({ shown: optional(text), error: optional(errorReport) }),
  addCheck: record({ shown: optional(text), error: optional(errorReport) }),
  variables: record({ own: variables, file: variables }),
  globals: listOf(text),
  serve: nothing,
  describe: record({ shown: text, classes: listOf(text), isRethrown: flag }),
};

/** The reply to each of the agent's methods. */
export type AgentReplies = {
  [Name in keyof typeof agentReplies]: Infer<(typeof agentReplies)[Name]>;
};
