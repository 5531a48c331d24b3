// The compiled executable starts here. It is its own evaluator too, so it loads only one of the two.
import { entryUrl } from "./shared/base/entry_points.ts";
import { EVALUATOR_ROLE, FORK_ROLE } from "./shared/protocol/launch.ts";

const [role] = Deno.args;
if (role === EVALUATOR_ROLE || role === FORK_ROLE) Deno.args.shift();
if (role === FORK_ROLE) await (await import("./shared/deno/fork.ts")).runForkedModule();
else await import(entryUrl(role === EVALUATOR_ROLE ? "self_evaluator" : "cli"));
