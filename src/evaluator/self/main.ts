// The evaluator's process where there is no full Deno. It keeps restricted code in a Worker, since
// the compiled runtime takes no flags.
import { entryUrl } from "../../shared/base/entry_points.ts";
import { PERMISSION_KINDS, type Scopes } from "../../shared/protocol/launch.ts";
import { takeLaunch } from "../launch.ts";
import { openPipes } from "../channel/pipes.ts";
import { startEvaluator } from "../start.ts";
import { relayTo } from "./relay.ts";

const { address, granted, denied, variables } = takeLaunch();
const pipes = await openPipes(address);

function startWorker(granted: Scopes): void {
  const permissions = Object.fromEntries(PERMISSION_KINDS.map((k) => [k, granted[k] ?? false]));
  const options = { type: "module", deno: { permissions } } as const;
  const worker = new Worker(entryUrl("self_worker"), options);
  // This thread needs only the open pipes from here on, and shares a process with the user's code.
  worker.addEventListener("message", () => {
    for (const name of PERMISSION_KINDS) Deno.permissions.revokeSync({ name });
  }, { once: true });
  relayTo(worker, pipes, { args: Deno.args, denied, variables });
}

if (Deno.build.standalone) (await import("../../shared/deno/fork.ts")).redirectForks();
if (granted) startWorker(granted);
else startEvaluator(pipes).loader.hasFullDeno = false;
