// A trial may use only a few free loopback ports, which keeps it away from any local database. So
// each server that the code starts is moved to one of them, and connections to it follow.
import { orUndefined } from "../../shared/base/errors.ts";
import type { AnyFunction } from "../../shared/shield/shield.ts";

type Address = { port?: unknown; host?: unknown; hostname?: unknown; path?: unknown };

const LOOPBACK = "127.0.0.1";
const THIS_MACHINE = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|\[?::1?\]?)$/;

/** Each method that is adapted. An evaluator that runs mutants enters a trial many times. */
const originals: Parameters<typeof Reflect.set>[] = [];

/** Changes the arguments of each call of a method. */
function adapt(holder: object, key: string, change: (args: unknown[]) => unknown[]): void {
  const real: AnyFunction = Reflect.get(holder, key);
  const apply = (_: AnyFunction, self: unknown, args: unknown[]): unknown =>
    Reflect.apply(real, self, change(args));
  originals.push([holder, key, real]);
  Reflect.set(holder, key, new Proxy(real, { apply }));
}

class Ports {
  readonly #granted: number[];
  readonly #listen = Deno.listen;
  /** The port that stands in for each fixed one. */
  readonly #moved = new Map<number, number>();

  constructor(granted: number[], private readonly onMoved: (port: number) => void) {
    this.#granted = [...granted];
  }

  /** The port for a server that asks for one. With none left, Deno refuses what was asked for. */
  forServer(wanted: number): number {
    const known = this.#moved.get(wanted);
    if (known) return known;
    const reserved = [...this.#moved.values()];
    const port = this.#granted.find((each) => !reserved.includes(each) && this.#isFree(each));
    if (!port) return wanted;
    // Node binds a moment later, so the next server must not get the same port.
    this.#granted.push(...this.#granted.splice(this.#granted.indexOf(port), 1));
    if (wanted === 0) return port;
    this.#moved.set(wanted, port);
    this.onMoved(wanted);
    return port;
  }

  /** The port of the trial's own server that an address means, if it means one. */
  forClient(host: unknown, port: unknown): number | undefined {
    if (!THIS_MACHINE.test(`${host || LOOPBACK}`)) return undefined;
    return this.#moved.get(Number(port)) ?? this.#granted.find((each) => each === Number(port));
  }

  #isFree(port: number): boolean {
    const listener = orUndefined(() => this.#listen({ hostname: LOOPBACK, port }));
    listener?.close();
    return listener !== undefined;
  }
}

function adaptDeno(ports: Ports): void {
  const listening = (options: Address, usualPort: number): Address =>
    options.path ? options : {
      ...options,
      hostname: LOOPBACK,
      port: ports.forServer(Number(options.port ?? usualPort)),
    };
  adapt(Deno, "listen", ([options]) => [listening(Object(options), 0)]);
  adapt(Deno, "serve", (args) => {
    const [options, ...rest] = typeof args[0] === "function" ? [{}, ...args] : args;
    return [listening(Object(options), 8000), ...rest];
  });
  adapt(Deno, "connect", ([options]) => {
    const port = ports.forClient(Object(options).hostname, Object(options).port);
    return [port ? { ...Object(options), hostname: LOOPBACK, port } : options];
  });
  adapt(globalThis, "fetch", ([input, ...rest]) => {
    const url = URL.parse(input instanceof Request ? input.url : `${input}`);
    const port = url && ports.forClient(url.hostname, url.port);
    if (!port || (`${port}` === url.port && /^(localhost|127)/.test(url.hostname))) {
      return [input, ...rest];
    }
    url.host = `${LOOPBACK}:${port}`;
    return [input instanceof Request ? new Request(url, input) : url, ...rest];
  });
}

/** Node's `(port, host, backlog, callback)` and its like, as options and the callback if any. */
function nodeAddress(args: unknown[]): [Address, ...unknown[]] {
  const callback = args.filter((each) => typeof each === "function");
  const [first, host] = args.filter((each) => typeof each !== "function");
  if (Object(first) === first) return [first as Address, ...callback];
  if (typeof first === "string" && !/^\d+$/.test(first)) return [{ path: first }, ...callback];
  return [{ port: first ?? 0, host: typeof host === "string" ? host : undefined }, ...callback];
}

function adaptNode(ports: Ports): void {
  const { Server, Socket } = process.getBuiltinModule("node:net");
  adapt(Server.prototype, "listen", (args) => {
    const [options, ...rest] = nodeAddress(args);
    if (!("port" in options)) return args;
    const port = ports.forServer(Number(options.port ?? 0));
    return [{ ...options, host: LOOPBACK, port }, ...rest];
  });
  adapt(Socket.prototype, "connect", (args) => {
    // `net.connect` passes its own arguments on as one array.
    const [options, ...rest] = nodeAddress(Array.isArray(args[0]) ? args[0] : args);
    const port = !options.path && ports.forClient(options.host, options.port);
    return port ? [{ ...options, host: LOOPBACK, port }, ...rest] : args;
  });
}

/** Gives the code's servers the granted ports. `onMoved` is called with each port replaced. */
export function moveServers(
  granted: number[],
  { withNode, onMoved }: { withNode: boolean; onMoved(port: number): void },
): void {
  for (const original of originals.splice(0)) Reflect.set(...original);
  const ports = new Ports(granted, onMoved);
  adaptDeno(ports);
  if (withNode) adaptNode(ports);
}
