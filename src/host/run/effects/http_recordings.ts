import { orUndefined, UserError } from "../../../shared/base/errors.ts";
import type { HttpAnswers, HttpRequest, HttpResponse } from "../../../shared/protocol/http.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import { statOf } from "../../../shared/base/files.ts";
import { TextFile } from "../../os/text_file.ts";
import { type Exchange, formatExchanges, httpFilePath, parseExchanges } from "./http_file.ts";
import { comparisonText, keysMatch, requestKey } from "./http_matching.ts";

interface Entry {
  request: HttpRequest;
  /** Missing while the request is out. */
  response?: HttpResponse;
  key: string;
  isUsed: boolean;
  /** The `runId` of the typed step that made it. It is saved only if that step is. */
  step?: string;
}

type Steps = readonly { runId?: string }[];

/** How a request is answered: from the recordings, by the server, or by the first that can. */
export type HttpMode = "replay" | "record" | "either";

/** The recorded requests of one run of a file, or of a session. */
export class HttpRecordings {
  #entries: Entry[] = [];
  readonly #waiting: Entry[] = [];
  readonly #missed = new Set<string>();
  readonly #path: string | undefined;
  /** The files that this run has read or written, and so may replace. */
  readonly #files = new Map<string, TextFile>();

  /** Starts from some recordings, or else from the file beside a test. */
  constructor(testPath: string | undefined, exchanges?: Exchange[]) {
    const path = this.#path = testPath && httpFilePath(testPath);
    if (path && statOf(path)) this.#files.set(path, TextFile.read(path));
    const file = this.#files.get(path!);
    for (const each of exchanges ?? (file ? parseExchanges(file) : [])) {
      this.#entries.push({ ...each, key: requestKey(each.request), isUsed: false });
    }
  }

  /** Finds the first match that is not used yet, or makes room for the real response. */
  find(request: HttpRequest, mode: HttpMode, step?: string): HttpAnswers["findRecording"] {
    const key = requestKey(request);
    const unused = mode === "record"
      ? []
      : this.#entries.filter((each) => !each.isUsed && each.response);
    const found = unused.find((each) => each.key === key) ??
      unused.find((each) => keysMatch(each.key, key));
    if (found) {
      Object.assign(found, { isUsed: true }, found.step && { step });
      return { response: found.response };
    }
    if (mode === "replay") return {};
    const entry: Entry = { request, key, isUsed: true, step };
    // In a session in the middle of a file, it comes before the requests of the rest.
    this.#entries.splice(this.#entries.findLastIndex(({ isUsed }) => isUsed) + 1, 0, entry);
    return { id: this.#waiting.push(entry) };
  }

  add(id: number, response: HttpResponse): void {
    this.#waiting[id - 1].response = response;
  }

  /** Says why a request has no match. A repeat of it is not explained again. */
  explainMiss(request: HttpRequest): string | undefined {
    const key = requestKey(request), keys = this.#entries.map(({ key }) => key);
    if (this.#missed.has(key)) return undefined;
    this.#missed.add(key);
    const file = this.#path ? shownPath(this.#path) : "The session";
    const count = keys.filter((each) => keysMatch(each, key)).length;
    const why = keys.length === 0
      ? `${file} holds no recordings.`
      : count > 0
      ? `It is request ${count + 1} of its kind, and ${file} holds ${count}.`
      : comparisonText(key, keys);
    return `${why}\nIf the request is right, record again with --record-http.`;
  }

  /** The recorded requests that the code has not made. */
  get unused(): HttpRequest[] {
    return this.#entries.filter(({ isUsed }) => !isUsed).map(({ request }) => request);
  }

  /** Lets a new evaluator replay those of the file and of these steps, and forgets the rest. */
  rewind(steps: Steps): void {
    this.#entries = this.#entriesOf(steps);
    for (const entry of this.#entries) entry.isUsed = false;
  }

  /** The recordings of the file, and those of these steps. */
  exchanges(steps: Steps): Exchange[] {
    return this.#entriesOf(steps)
      .flatMap(({ request, response }) => response ? [{ request, response }] : []);
  }

  #entriesOf(steps: Steps): Entry[] {
    const ids = new Set(steps.map(({ runId }) => runId));
    return this.#entries.filter(({ step }) => !step || ids.has(step));
  }

  /** Writes the file beside a test. Returns its path if that changed it. */
  save(testPath: string, exchanges: Exchange[], { replace = false } = {}): string | undefined {
    const path = httpFilePath(testPath), file = this.#files.get(path);
    if (exchanges.length === 0) return undefined;
    const text = formatExchanges(exchanges);
    // The user's comments and edits stay, unless a recording has changed.
    if (file && orUndefined(() => formatExchanges(parseExchanges(file))) === text) return undefined;
    if (!file && !replace && statOf(path)) {
      throw new UserError(
        `The requests are not saved, since ${shownPath(path)} exists. Remove it, and save again.`,
      );
    }
    if (file) file.write(text);
    else this.#files.set(path, TextFile.create(path, text, { replace }));
    return path;
  }
}
