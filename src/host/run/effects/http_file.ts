// The file of recorded requests, which lies beside its test.
import { messageOf, orUndefined, UserError } from "../../../shared/base/errors.ts";
import {
  type HttpRequest,
  httpRequest,
  type HttpResponse,
  httpResponse,
} from "../../../shared/protocol/http.ts";
import { dump, load } from "../../compiler/saved_forms/yaml_package.ts";
import { shownPath } from "../../../shared/base/paths.ts";
import type { TextFile } from "../../os/text_file.ts";

/** A request and its response. */
export interface Exchange {
  request: HttpRequest;
  response: HttpResponse;
}

type Message = Record<string, unknown> & { text?: string };

const HEADING = "# HTTP requests that irt replays. To record them again, run irt --record-http.\n";

/** Where the recordings of a test are kept: `api.http.yaml` for `api.irt`. */
export function httpFilePath(testPath: string): string {
  return `${testPath.replace(/\.irt$/i, "")}.http.yaml`;
}

/** A JSON body is written as YAML, if that gives the very same text back. */
function readable({ text, ...rest }: Message): object {
  const json = /^[[{]/.test(text ?? "") ? orUndefined(() => JSON.parse(text!)) : undefined;
  return json && JSON.stringify(load(dump(json))) === text ? { ...rest, json } : { ...rest, text };
}

function exact({ json, ...rest }: Message = {}): Message {
  return json === undefined ? rest : { ...rest, text: JSON.stringify(json) };
}

/** The text of a file that holds these recordings. */
export function formatExchanges(exchanges: Exchange[]): string {
  const entries = exchanges.map(({ request: { method, url, ...body }, response }) => {
    const headers = response.headers && Object.fromEntries(
      Map.groupBy(response.headers, ([name]) => name).entries()
        .map(([name, all]) => [name, all.length > 1 ? all.map(([, value]) => value) : all[0][1]]),
    );
    const entry = {
      request: `${method} ${url}`,
      ...readable(body),
      response: readable({ ...response, headers }),
    };
    return dump([JSON.parse(JSON.stringify(entry))], { lineWidth: -1 });
  });
  // A text that ends in blank lines gets a mark that ends the document, and would take in one more.
  return [HEADING, ...entries].join("\n").replaceAll("\n...\n\n", "\n");
}

/** Reads such a file. Throws a `UserError` that names what is wrong with it. */
export function parseExchanges({ path, text }: TextFile): Exchange[] {
  try {
    const entries = load(text);
    if (!Array.isArray(entries)) throw new Error("it is not a list of requests");
    return entries.map((entry, index) => {
      const { request: line, response: written, ...body } = Object(entry);
      const [, method, url] = /^([\w-]+) (.+)$/.exec(line) ?? [];
      const headers = Object.entries(written?.headers ?? {})
        .flatMap(([name, values]) => [values].flat().map((value) => [name, String(value)]));
      const request = { method, url, ...exact(body) };
      const response = { ...exact(written ?? {}), ...written?.headers && { headers } };
      const isWhole = httpResponse(response) &&
        (response.status ?? response.error ?? response.aborted);
      if (httpRequest(request) && isWhole) return { request, response };
      throw new Error(`entry ${index + 1} is not a request with its response`);
    });
  } catch (error) {
    throw new UserError(`Cannot read ${shownPath(path)}: ${messageOf(error).split("\n")[0]}`);
  }
}
