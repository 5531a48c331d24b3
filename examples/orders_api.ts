// A small HTTP API, which serves on a free port as soon as it is imported.
const PRICES: Record<string, number> = { tea: 4, cup: 7 };

async function handle(request: Request): Promise<Response> {
  const { sku, qty } = await request.json();
  if (!PRICES[sku]) return Response.json({ error: "unknown sku" }, { status: 400 });
  const id = crypto.randomUUID();
  return Response.json({ id, link: `/orders/${id}`, total: PRICES[sku] * qty }, { status: 201 });
}

const { addr } = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handle);

export function post(path: string, body: unknown): Promise<Response> {
  const url = `http://127.0.0.1:${addr.port}${path}`;
  return fetch(url, { method: "POST", body: JSON.stringify(body) });
}
