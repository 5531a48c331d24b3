// `record_http`. The evaluator intercepts requests and removes their secrets. The host matches them
// against the recordings, and keeps those in a file beside the test.
import { flag, type Infer, integer, listOf, optional, record, text } from "./shape.ts";

/** A body is text, or else bytes. An empty one is neither. */
const body = { text: optional(text), base64: optional(text) };

export const httpRequest = record({ method: text, url: text, ...body });
export type HttpRequest = Infer<typeof httpRequest>;

export const httpResponse = record({
  status: optional(integer),
  statusText: optional(text),
  headers: optional(listOf(listOf(text))),
  /** Where redirects led. */
  url: optional(text),
  ...body,
  /** Set in place of a status: why the request failed, and Node's code for that. */
  error: optional(text),
  code: optional(text),
  /** Set in place of a status if the code gave up waiting. */
  aborted: optional(flag),
});
export type HttpResponse = Infer<typeof httpResponse>;

/** The evaluator's questions about requests. */
export const httpQuestions = {
  /** Says that `record_http` has been called, by the file or by any code that it ran. */
  useRecordings: record({}),
  findRecording: record({ request: httpRequest, unit: integer, offset: integer }),
  /** Gives the response to a request that has gone out. */
  addRecording: record({ id: integer, response: httpResponse }),
};

/** A request is replayed, or goes out under an id. With neither, it has failed the file. */
export interface HttpAnswers {
  useRecordings: undefined;
  findRecording: { response?: HttpResponse; id?: number };
  addRecording: undefined;
}

/** Stands in a recorded request for a secret that the code supplied. Any value matches it. */
export const ANY_VALUE = "redacted-any";
