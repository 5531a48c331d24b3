// The evaluator's process, where a full Deno resolves imports and enforces permissions.
import { takeLaunch } from "./launch.ts";
import { openPipes } from "./channel/pipes.ts";
import { startEvaluator } from "./start.ts";

const launch = takeLaunch();
startEvaluator(await openPipes(launch.address), launch);
