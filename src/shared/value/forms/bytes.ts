// Buffers, files and bodies: as text where they are text, and otherwise in base64.
import { messageOf, UserError } from "../../base/errors.ts";
import { types } from "../../deno/native_types.ts";
import { after } from "../../deno/timers.ts";
import { MAX_SIZE, tooLarge } from "../tree.ts";
import { Deferred, type Foreign, has, type ShortForm } from "./form.ts";

const BODY_LIMIT_MS = 5000;

/** The bodies that have been read. With node-fetch, a second copy is empty and empties the body. */
const bodies = new WeakMap<object, Uint8Array>();

/** Content that is not text. */
class Bytes {
  constructor(readonly base64: string) {}
}

/** The text that these bytes spell in UTF-8, or else the bytes in base64. */
export function readable(bytes: Uint8Array): string | Bytes {
  if (bytes.length > MAX_SIZE) throw tooLarge();
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  // deno-lint-ignore no-control-regex -- the escape that starts a colour is usual in output.
  return /[^\P{Cc}\t\n\r\x1b]|\ufffd/u.test(text) ? new Bytes(bytes.toBase64()) : text;
}

async function readAll(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<ArrayBuffer> {
  const chunks: Uint8Array[] = [];
  for (let size = 0;;) {
    const { done, value } = await reader.read();
    if (done) return await new Blob(chunks as BlobPart[]).arrayBuffer();
    // An empty chunk counts too, so that a stream of them cannot hold up the timer for ever.
    if ((size += Math.max(value.length, 8)) > MAX_SIZE) throw tooLarge();
    chunks.push(value);
  }
}

/** Reads a copy of a request's or a response's body, so that the body itself stays readable. */
export async function readBody(holder: Foreign, limitMs = BODY_LIMIT_MS): Promise<Uint8Array> {
  if (bodies.has(holder)) return bodies.get(holder)!;
  const { promise: late, reject } = Promise.withResolvers<never>();
  const advice = "Test its status, or read some of it with collect(body, { take: 3 })";
  const message = `The body has not ended after ${limitMs / 1000} s. ${advice}`;
  using _timer = after(limitMs, () => reject(new UserError(message)));
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    const copy = holder.clone();
    reader = copy.body?.getReader?.();
    const reading = reader ? readAll(reader) : copy.arrayBuffer();
    return bodies.getOrInsert(holder, new Uint8Array(await Promise.race([reading, late])));
  } catch (error) {
    reader?.cancel().catch(() => {});
    if (error instanceof UserError) throw error;
    throw new UserError(`Cannot read the body: ${messageOf(error)}`);
  }
}

/** A Buffer of Node's. */
export function bufferForm(value: Foreign): ShortForm | undefined {
  if (!types.isTypedArray(value) || !has(value, "latin1Slice")) return undefined;
  if (Object.getPrototypeOf(value).constructor.name !== "Buffer") return undefined;
  const content = readable(value as Uint8Array);
  return typeof content === "string" ? { state: content } : { fields: { ...content } };
}

/** A Blob or a File. Its time is left out, since that is the present unless one is given. */
export function blobForm(value: Foreign): ShortForm | undefined {
  if (!has(value, "size", "type", "slice", "arrayBuffer")) return undefined;
  const content = new Deferred(async () => readable(new Uint8Array(await value.arrayBuffer())));
  return { fields: { ..."name" in value && { name: value.name }, type: value.type, content } };
}
