// Run it with: irt --run server.ts
import { Product } from "./models/product.ts";

// irt supplies these two.
declare const binding: unknown;
declare function irt(scope: unknown): void;

export const stats = { requests: 0 };

/** Answers `/products/1`. With `?pause`, it stops at a binding session first. */
export function handle(request: Request): Response {
  stats.requests++;
  const url = new URL(request.url);
  const product = Product.find(Number(url.pathname.split("/")[2]));
  if (!product) return new Response("No such product", { status: 404 });
  // deno-lint-ignore prefer-const -- the session may change it.
  let discount = 0;
  if (url.searchParams.has("pause")) irt(binding);
  return Response.json({ name: product.name, price: product.price - discount });
}

if (import.meta.main) {
  Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT") ?? 8000) }, handle);
}
