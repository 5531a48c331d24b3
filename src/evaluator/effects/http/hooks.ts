// Where requests are diverted. Every evaluator loads this, and the rest only for `record_http`.
import type { Agent, ClientRequest, RequestOptions } from "node:http";
import { UserError } from "../../../shared/base/errors.ts";
import { resumed, shield } from "../../../shared/shield/shield.ts";
import { passThrough } from "./pass_through.ts";
import type { HttpRecorder, RecorderHost } from "./recorder.ts";

type AddRequest = (this: Agent, request: ClientRequest, options: RequestOptions) => void;

const { apply } = Reflect;
/** Where undici keeps the dispatcher that Node's `fetch` obeys, and Deno's does not. */
const DISPATCHER = Symbol.for("undici.globalDispatcher.1");

let recorder: Promise<HttpRecorder> | undefined;

/** Wraps `fetch` before any code can keep a reference to it. */
export function hookFetch(): void {
  const original = globalThis.fetch;
  globalThis.fetch = function fetch(...args: Parameters<typeof original>): Promise<Response> {
    const agent = (globalThis as Record<symbol, { disableNetConnect?: unknown }>)[DISPATCHER];
    if (agent?.disableNetConnect) {
      return resumed(import("./mock_agent.ts")).then((mocks) => mocks.fetchFrom(agent, args));
    }
    return recorder
      ? resumed(recorder).then((ready) => ready.fetch(original, args))
      : apply(original, undefined, args);
  };
}

/** The `record_http` directive. Returns a function that ends the recording. */
export function recordHttp(evaluator: RecorderHost, options: unknown = {}): () => void {
  const { keep = [], ...others } = Object(options);
  if (Object(options) !== options || !Array.isArray(keep) || Object.keys(others).length > 0) {
    throw new UserError('record_http takes one option, as in { keep: ["csrf_token"] }');
  }
  evaluator.channel.ask({ type: "useRecordings" });
  const earlier = recorder;
  const loading = recorder = resumed(import("./recorder.ts"))
    .then(({ HttpRecorder }) => new HttpRecorder(evaluator, keep));
  const load = process.getBuiltinModule;
  // Every request of `node:http` and `node:https` passes here, however their functions were imported.
  const agents = load("node:http").Agent.prototype as unknown as { addRequest: AddRequest };
  const { addRequest } = agents;
  agents.addRequest = function (request, options): void {
    const send = (): void => apply(addRequest, this, [request, options]);
    if (passThrough.isOn) return send();
    resumed(loading).then((ready) => ready.request(this, request, options) || send());
  };
  const undici = load("node:diagnostics_channel").channel("undici:request:create");
  const onUndici = shield((message: unknown) => {
    if (recorder === loading) resumed(loading).then((ready) => ready.refuseUndici(message));
  });
  undici.subscribe(onUndici);
  return (): void => {
    recorder = earlier;
    agents.addRequest = addRequest;
    undici.unsubscribe(onUndici);
  };
}
