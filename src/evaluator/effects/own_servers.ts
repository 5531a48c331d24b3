// The servers that the user's code has started in this process.
import { activeHandles } from "../../shared/deno/runtime.ts";

/** A server of `Deno.serve`. */
export interface DenoServer {
  port: number | undefined;
  isReferenced: boolean;
  ref(): void;
  unref(): void;
}

/** The servers of `Deno.serve` that are running. Deno keeps no list of them. */
export const denoServers: Set<DenoServer> = new Set();

function track(server: Deno.HttpServer<Deno.NetAddr>): Deno.HttpServer {
  const { ref, unref } = server;
  const known = { port: server.addr.port, isReferenced: true, ref, unref };
  server.ref = (): void => (known.isReferenced = true, ref());
  server.unref = (): void => (known.isReferenced = false, unref());
  denoServers.add(known);
  const forget = (): void => void denoServers.delete(known);
  server.finished.then(forget, forget);
  return server;
}

/** Starts filling {@link denoServers}. Deno's own `serve` is still loaded only when it is used. */
export function trackDenoServers(): void {
  const original = Object.getOwnPropertyDescriptor(Deno, "serve")!;
  const define = (value: unknown): unknown =>
    Object.defineProperty(Deno, "serve", { value, writable: true, configurable: true });
  const serve = (...args: unknown[]): unknown => track(load()(...args));
  let real: ((...args: unknown[]) => Deno.HttpServer<Deno.NetAddr>) | undefined;
  const load = (): NonNullable<typeof real> => {
    if (real) return real;
    const current = Deno.serve;
    real = original.value ?? original.get!.call(Deno);
    // Deno's getter may have put its result in place.
    define(current);
    return real!;
  };
  define(serve);
}

/** Whether a URL is that of a server in this process. */
export function isOwnServer({ hostname, port, protocol }: URL): boolean {
  if (!/^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\]|\[::ffff:7f.*\])$/.test(hostname)) return false;
  const wanted = Number(port || (protocol === "https:" ? 443 : 80));
  return denoServers.values().some((server) => server.port === wanted) ||
    activeHandles().some((handle) => handle.listening && Object(handle.address()).port === wanted);
}
