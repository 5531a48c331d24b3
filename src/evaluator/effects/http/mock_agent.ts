/** The part of undici's `MockAgent` that is used here. */
interface Dispatcher {
  request(options: object): Promise<{
    statusCode: number;
    headers: Record<string, string | string[]>;
    body: { arrayBuffer(): Promise<ArrayBuffer> };
  }>;
}

/** A `Response`. Some statuses allow no body, not even an empty one. */
export function createResponse(body: BodyInit, init: ResponseInit): Response {
  return new Response([204, 205, 304].includes(init.status!) ? null : body, init);
}

/** Sends a `fetch` through undici's `MockAgent`, as Node does. */
export async function fetchFrom(agent: object, args: Parameters<typeof fetch>): Promise<Response> {
  const request = new Request(...args);
  const { origin, pathname, search } = new URL(request.url);
  const { method, signal } = request;
  try {
    const { statusCode: status, headers, body } = await (agent as Dispatcher).request({
      origin,
      path: pathname + search,
      method,
      signal,
      headers: Object.fromEntries(request.headers),
      body: request.body ? await request.text() : undefined,
    });
    const pairs = Object.entries(headers)
      .flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
    return createResponse(await body.arrayBuffer(), { status, headers: pairs });
  } catch (cause) {
    throw signal.aborted ? signal.reason : new TypeError("fetch failed", { cause });
  }
}
