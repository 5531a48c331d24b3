// The thread in which a self-started evaluator runs restricted code.
import { setArguments } from "../launch.ts";
import { startEvaluator } from "../start.ts";
import { connectRelay } from "./relay.ts";

const { setup, pipes, exit } = await connectRelay();
setArguments(setup.args);
// A Worker's own would end only the thread, and leave the host waiting.
Deno.exit = exit;
globalThis.close = (): void => Deno.exit(0);
const { loader } = startEvaluator(pipes, setup);
loader.hasFullDeno = false;
// From the start, since that is where an import is checked against the permissions.
loader.installNodeHooks();
