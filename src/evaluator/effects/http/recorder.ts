import { Buffer } from "node:buffer";
import { type Agent, type ClientRequest, type RequestOptions, STATUS_CODES } from "node:http";
import { messageOf } from "../../../shared/base/errors.ts";
import type { Site } from "../../../shared/protocol/events.ts";
import type { HttpResponse } from "../../../shared/protocol/http.ts";
import { resumed } from "../../../shared/shield/shield.ts";
import type { Channel } from "../../channel/channel.ts";
import type { Waits } from "../../channel/waits.ts";
import { isOwnServer } from "../own_servers.ts";
import { Credentials, revealVariables } from "./credentials.ts";
import { createResponse } from "./mock_agent.ts";
import { type Incoming, interceptRequest, type Outgoing, type Send } from "./node_requests.ts";
import { decodeUtf8 } from "../../../shared/base/decode_text.ts";

/** What the recorder needs of the evaluator. */
export interface RecorderHost {
  channel: Channel;
  waits: Waits;
  file: { current: { site: Site } | undefined };
}

/** These describe one transfer, and would be wrong for a body that is stored decoded. */
const TRANSFER_HEADERS = /^(connection|keep-alive|transfer-encoding|content-(length|encoding))$/;

function textOf(bytes: Uint8Array): string | undefined {
  return bytes.includes(0) ? undefined : decodeUtf8(bytes);
}

/** A multipart body's boundary is random, so it gets a fixed one. */
function withFixedBoundary({ headers, body }: Outgoing): Uint8Array {
  const type = headers.find(([name]) => name === "content-type")?.[1] ?? "";
  const [, boundary] = /^multipart\/.*boundary="?([^";]+)/i.exec(type) ?? [];
  if (!boundary) return body;
  const bytes = Buffer.from(body).toString("latin1");
  return Buffer.from(bytes.replaceAll(`--${boundary}`, "--boundary"), "latin1");
}

function isRecorded(url: URL): boolean {
  return /^https?:$/.test(url.protocol) && !isOwnServer(url);
}

/** Answers each request from the recordings, or sends it once and has the host record it. */
export class HttpRecorder {
  readonly #credentials: Credentials;

  constructor(private readonly evaluator: RecorderHost, keep: unknown[]) {
    this.#credentials = new Credentials(keep);
  }

  async fetch(realFetch: typeof fetch, args: Parameters<typeof fetch>): Promise<Response> {
    const [input, init] = args;
    const address = URL.parse(input instanceof Request ? input.url : input);
    if (!address || !isRecorded(address)) return realFetch(...args);
    const request = new Request(input, init);
    const { method, url, signal, redirect } = request;
    signal.throwIfAborted();
    const send: Send = async ({ url, headers, body }) => {
      const options = { ...init, method, headers, signal, redirect };
      const real = await realFetch(url, { ...options, body: request.body && body });
      const { status, statusText } = real;
      const head = { status, statusText, headers: [...real.headers] };
      return { ...head, url: real.redirected ? real.url : undefined, body: await real.bytes() };
    };
    const outgoing = { method, url, headers: [...request.headers], body: await request.bytes() };
    const incoming = await resumed(this.#exchange(outgoing, send, signal));
    // Requests match without this option, and a recording shows only what one choice gave.
    const isRedirect = /^30[12378]$/.test(`${incoming.status}`) &&
      incoming.headers.some(([name]) => name === "location");
    if (incoming.url ? redirect !== "follow" : isRedirect && redirect !== "manual") {
      throw new TypeError(`${method} ${url} was not recorded with redirect: "${redirect}"`);
    }
    return Object.defineProperties(createResponse(incoming.body, incoming), {
      url: { value: incoming.url ?? url },
      redirected: { value: incoming.url !== undefined },
    });
  }

  /** Takes a request of `node:http`. Returns false if it is to go out unrecorded. */
  request(agent: Agent, request: ClientRequest, options: RequestOptions): boolean {
    const { protocol, host, path } = request;
    const origin = `${protocol}//${host.includes(":") ? `[${host}]` : host}:${options.port}`;
    // A request to a proxy has a whole URL for its path.
    const url = URL.parse(path.startsWith("/") ? origin + path : path);
    if (!url || !isRecorded(url) || options.socketPath || request.hasHeader("upgrade")) {
      return false;
    }
    interceptRequest({ agent, request, options, url }, (...args) => this.#exchange(...args));
    return true;
  }

  /** undici's own functions open sockets themselves, so they must not seem to be recorded. */
  refuseUndici(message: unknown): void {
    const { origin } = Object(message).request;
    if (!isRecorded(new URL(origin))) return;
    const headline = `record_http cannot record undici's own request to ${origin}. ` +
      "Use the global fetch, or undici's MockAgent.";
    const { channel, file } = this.evaluator;
    channel.send({ type: "error", error: { headline, frames: [], site: file.current?.site } });
  }

  async #exchange(outgoing: Outgoing, send: Send, signal: AbortSignal): Promise<Incoming> {
    const { channel, file } = this.evaluator;
    this.#credentials.beginRequest(outgoing.headers);
    const url = this.#credentials.hideInRequest(
      outgoing.url.replace(/(?<=^\w+:\/\/)[^/]*@|#.*/gs, ""),
    );
    const sent = this.#stored(withFixedBoundary(outgoing), { isRequest: true });
    const request = { method: outgoing.method, url, ...sent };
    const site = file.current?.site ?? { unit: 0, offset: 0 };
    const { id, response: found } = channel.ask({ type: "findRecording", request, ...site });
    const response = id ? await resumed(this.#record(id, outgoing, send, signal)) : found;
    if (!response) throw new TypeError(`There is no recording of ${request.method} ${url}`);
    if (response.aborted && !signal.aborted) {
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
    }
    signal.throwIfAborted();
    const { status, headers = [], text, base64 = "", error, code } = response;
    if (error !== undefined) throw Object.assign(new TypeError(error), code && { code });
    const body = text === undefined
      ? Uint8Array.fromBase64(base64)
      : new TextEncoder().encode(revealVariables(text));
    const revealed = headers.map(([name, value]) => [name, revealVariables(value)]);
    const hasLength = headers.some(([name]) => name === "content-length");
    return {
      status: status!,
      statusText: response.statusText ?? STATUS_CODES[status!] ?? "",
      headers: hasLength ? revealed : [...revealed, ["content-length", `${body.length}`]],
      url: response.url && revealVariables(response.url),
      body,
    };
  }

  async #record(
    id: number,
    outgoing: Outgoing,
    send: Send,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    const { channel, waits } = this.evaluator;
    const credentials = this.#credentials;
    let response: HttpResponse;
    waits.realTasks++;
    try {
      const sent = send(this.#withSecrets(outgoing));
      const { status, statusText, headers, url, body } = await resumed(sent);
      const isKept = ([name]: string[]): boolean =>
        !TRANSFER_HEADERS.test(name) || (outgoing.method === "HEAD" && name === "content-length");
      // A header may repeat a secret that only the body names, and the other way round.
      const stored = this.#stored(body);
      response = {
        status,
        statusText: statusText === STATUS_CODES[status] ? undefined : statusText,
        headers: headers.filter(isKept)
          .map(([name, value]) => [name, credentials.hideHeader(name, value)]),
        url: url && credentials.hide(url),
        ...stored.text ? { text: credentials.hideKnown(stored.text) } : stored,
      };
    } catch (error) {
      // A missing permission says nothing about the server.
      if (error instanceof Deno.errors.NotCapable) throw error;
      const { code } = Object(error);
      response = signal.aborted ? { aborted: true } : {
        error: credentials.hide(messageOf(error)),
        code: typeof code === "string" ? code : undefined,
      };
    } finally {
      waits.realTasks--;
    }
    channel.ask({ type: "addRecording", id, response });
    return response;
  }

  #stored(body: Uint8Array, { isRequest = false } = {}): { text?: string; base64?: string } {
    if (body.length === 0) return {};
    const text = textOf(body);
    const hide = (text: string): string =>
      isRequest ? this.#credentials.hideInRequest(text) : this.#credentials.hide(text);
    if (text !== undefined) return { text: hide(text) };
    // An upload has fields beside its file. A response's bytes must reach the code as they are.
    const bytes = Buffer.from(body).toString("latin1");
    return { base64: btoa(isRequest ? hide(bytes) : bytes) };
  }

  #withSecrets({ method, url, headers, body }: Outgoing): Outgoing {
    const credentials = this.#credentials, text = textOf(body);
    const type = headers.find(([name]) => name === "content-type")?.[1] ?? "";
    const spelling = /json/.test(type) ? "json" : /urlencoded/.test(type) ? "url" : "";
    return {
      method,
      url: credentials.restore(url, "url"),
      headers: headers.filter(([name]) => !/^(content-length|transfer-encoding)$/.test(name))
        .map(([name, value]) => [name, credentials.restore(value)]),
      body: text ? new TextEncoder().encode(credentials.restore(text, spelling)) : body,
    };
  }
}
