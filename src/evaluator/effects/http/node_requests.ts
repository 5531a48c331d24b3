// Intercepts a request of `node:http` by connecting it to a server in memory, so that Node's own
// parser reads and writes both messages.
import { Buffer } from "node:buffer";
import http from "node:http";
import { type Duplex, duplexPair } from "node:stream";
import { buffer } from "node:stream/consumers";
import zlib from "node:zlib";
import { passThrough } from "./pass_through.ts";

/** A whole request. Header names are in lower case. */
export interface Outgoing {
  method: string;
  url: string;
  headers: string[][];
  body: Uint8Array<ArrayBuffer>;
}

/** A whole response, with its body decoded. */
export interface Incoming {
  status: number;
  statusText: string;
  headers: string[][];
  /** Where redirects led. */
  url?: string;
  body: Uint8Array<ArrayBuffer>;
}

/** Sends a request to the real server. */
export type Send = (request: Outgoing) => Promise<Incoming>;

interface Intercepted {
  agent: http.Agent;
  request: http.ClientRequest;
  options: http.RequestOptions;
  url: URL;
}

const DECODERS: Record<string, (bytes: Uint8Array) => Uint8Array> = {
  "gzip": zlib.gunzipSync,
  "x-gzip": zlib.gunzipSync,
  "deflate": zlib.inflateSync,
  "br": zlib.brotliDecompressSync,
  "zstd": zlib.zstdDecompressSync,
};

async function read(message: http.IncomingMessage): Promise<Pick<Incoming, "headers" | "body">> {
  const headers = message.rawHeaders
    .flatMap((name, at, all) => at % 2 ? [] : [[name.toLowerCase(), all[at + 1]]]);
  return { headers, body: new Uint8Array(await buffer(message)) };
}

async function sendForReal(
  { agent, request, options, url: original }: Intercepted,
  { method, url, headers, body }: Outgoing,
  signal: AbortSignal,
): Promise<Incoming> {
  const { pathname, search } = new URL(url);
  const isDirect = request.path.startsWith("/");
  const path = url === original.href ? request.path : isDirect ? pathname + search : url;
  const length = body.length > 0 || /^P/.test(method) ? [["content-length", `${body.length}`]] : [];
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const given = { agent, method, path, signal, protocol: request.protocol, timeout: undefined };
    passThrough.isOn = true;
    try {
      const all = { ...options, ...given, headers: [...headers, ...length].flat() };
      new http.ClientRequest(all, resolve).on("error", reject).end(body);
    } finally {
      passThrough.isOn = false;
    }
  });
  const whole = await read(response);
  const decode = whole.body.length > 0 && DECODERS[response.headers["content-encoding"] ?? ""];
  if (decode) whole.body = new Uint8Array(decode(whole.body));
  return { status: response.statusCode!, statusText: response.statusMessage!, ...whole };
}

/** Gives a stream the methods that HTTP clients expect of a socket. */
function asSocket(stream: Duplex): Duplex {
  let timer: NodeJS.Timeout | undefined;
  const chain = (): Duplex => stream;
  const setLimit = (ms: number, onTimeout?: () => void): Duplex => {
    clearTimeout(timer);
    if (ms > 0) timer = setTimeout(() => stream.emit("timeout"), ms);
    return onTimeout && ms > 0 ? stream.once("timeout", onTimeout) : stream;
  };
  stream.on("close", () => clearTimeout(timer));
  const inert = { setNoDelay: chain, setKeepAlive: chain, ref: chain, unref: chain };
  return Object.assign(stream, inert, { setTimeout: setLimit, address: () => ({}) });
}

/** Reads a request, and answers it with whatever `exchange` makes of it. */
export function interceptRequest(
  intercepted: Intercepted,
  exchange: (request: Outgoing, send: Send, signal: AbortSignal) => Promise<Incoming>,
): void {
  const { request, url } = intercepted;
  const [client, peer] = duplexPair().map(asSocket);
  const closed = new AbortController(), { signal } = closed;
  client.on("close", () => (closed.abort(), peer.destroy()));
  const server = http.createServer({ requireHostHeader: false }, async (message, response) => {
    try {
      const outgoing = { method: message.method!, url: url.href, ...await read(message) };
      const send: Send = (real) => sendForReal(intercepted, real, signal);
      const { status, statusText, headers, body } = await exchange(outgoing, send, signal);
      response.sendDate = response.shouldKeepAlive = false;
      response.writeHead(status, statusText, headers.flat()).end(Buffer.from(body));
    } catch (error) {
      client.destroy(error as Error);
    }
  });
  server.emit("connection", peer);
  request.shouldKeepAlive = false;
  request.onSocket(client as never);
}
