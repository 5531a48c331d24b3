// The compiled executable starts here. It is its own evaluator too, so it loads only one of the two.
import { entryUrl } from "./shared/base/entry_points.ts";
import { EVALUATOR_ROLE } from "./shared/protocol/launch.ts";

const isEvaluator = Deno.args[0] === EVALUATOR_ROLE;
if (isEvaluator) Deno.args.shift();
await import(entryUrl(isEvaluator ? "self_evaluator" : "cli"));
