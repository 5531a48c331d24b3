// The evaluator's process. Its first argument is the channel; the rest are the user's.
import { openPipes } from "./pipes.ts";
import { startEvaluator } from "./start.ts";

const [address, ...args] = Deno.args;
Object.defineProperty(Deno, "args", { value: args, enumerable: true, configurable: true });
// Ctrl-C reaches every process in the terminal, and the host decides what it means.
Deno.addSignalListener("SIGINT", () => {});
startEvaluator(await openPipes(address));
