// A response has one form, whichever client it came through.
import { types } from "../../deno/native_types.ts";
import { readable, readBody } from "./bytes.ts";
import { Deferred, defined, type Foreign, has, leftOut, type ShortForm } from "./form.ts";

/** The keys that axios and node-fetch give a response. Any other is the user's addition. */
const AXIOS_KEY = /^(status|statusText|headers|config|request|data|duration)$/;
const FETCH_KEY = /^(size|timeout|highWaterMark)$/;
const LOST_BYTES = "The client read the body as text, so some bytes are not compared. " +
  'Ask it for bytes, with a responseType of "arraybuffer".';

/** A body that is not the JSON that its type says. */
class InvalidJson {
  constructor(readonly text: string) {}
}

/** Keeps the digits of an integer that a number would round. */
function exactly(_key: string, value: unknown, context?: { source?: string }): unknown {
  const isRounded = typeof value === "number" && !Number.isSafeInteger(value);
  return isRounded && /^-?\d+$/.test(context!.source!) ? BigInt(context!.source!) : value;
}

/** A body as text, as bytes or as parsed JSON. An empty one is undefined. */
function parsed(body: unknown, type = ""): unknown {
  if (types.isAnyArrayBuffer(body)) body = new Uint8Array(body);
  if (types.isTypedArray(body)) body = readable(body as Uint8Array);
  if (body === "") return undefined;
  if (typeof body !== "string" || !/[/+]json$/.test(type)) return body;
  try {
    return JSON.parse(body, exactly);
  } catch {
    return new InvalidJson(body);
  }
}

function header(headers: Foreign | undefined, name: string): string | undefined {
  return (typeof headers?.get === "function" ? headers.get(name) : headers?.[name]) ?? undefined;
}

function mediaType(headers: Foreign | undefined): string | undefined {
  return header(headers, "content-type")?.toString().split(";")[0].trim().toLowerCase();
}

function response(status: number, headers: Foreign, content: Foreign): ShortForm {
  const location = status >= 300 && status < 400 ? header(headers, "location") : undefined;
  const fields = defined({ status, type: mediaType(headers), location, ...content });
  const isLossy = typeof content.body === "string" && content.body.includes("\ufffd");
  return { name: "HttpResponse", fields, notes: isLossy ? [LOST_BYTES] : [] };
}

/** A Request or a Response of the Fetch API, whoever implements it. */
export function fetchForm(value: Foreign): ShortForm | undefined {
  if (!has(value, "bodyUsed", "headers", "clone", "arrayBuffer")) return undefined;
  const { status, headers, method, url, bodyUsed } = value;
  const body = new Deferred(async (ms) => parsed(await readBody(value, ms), mediaType(headers)));
  const content = bodyUsed ? { bodyUsed } : value.body === null ? {} : { body };
  const notes = bodyUsed ? ["The body is not compared, since it has been read already."] : [];
  notes.push(...leftOut(value, Object.keys(value).filter((key) => !FETCH_KEY.test(key))));
  return "status" in value
    ? { ...response(status, headers, content), notes }
    : { name: "HttpRequest", fields: { method, url, headers, ...content }, notes };
}

/** The response of a client that has read the body already. */
export function clientResponse(value: Foreign): ShortForm | undefined {
  if (!("headers" in value)) return undefined;
  const withBody = (status: number, body: unknown): ShortForm =>
    response(status, value.headers, { body: parsed(body, mediaType(value.headers)) });
  // supertest and superagent
  if (has(value, "statusCode", "statusType", "res", "req")) {
    const isText = typeof value.text === "string" && !types.isTypedArray(value.body);
    return withBody(value.statusCode, isText ? value.text : value.body);
  }
  // Fastify's `inject`, and got
  if (has(value, "statusCode", "rawPayload")) return withBody(value.statusCode, value.rawPayload);
  if (has(value, "statusCode", "rawBody")) return withBody(value.statusCode, value.rawBody);
  // axios, which has parsed the body itself
  if (has(value, "status", "statusText", "config", "data")) {
    const form = response(value.status, value.headers, { body: parsed(value.data) });
    form.notes!.push(...leftOut(value, Object.keys(value).filter((key) => !AXIOS_KEY.test(key))));
    return form;
  }
}
