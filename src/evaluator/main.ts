// The evaluator's process, where a full Deno resolves imports and enforces permissions.
import { ignoreInterrupts, takeLaunch } from "./launch.ts";
import { openPipes } from "./channel/pipes.ts";
import { noteDenials } from "./errors/refusals.ts";
import { setReadableVariables } from "../shared/secrets/find_secrets.ts";
import { startEvaluator } from "./start.ts";

const { address, denied, variables } = takeLaunch();
ignoreInterrupts();
noteDenials(denied);
setReadableVariables(variables);
startEvaluator(await openPipes(address));
