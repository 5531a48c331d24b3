import type { types as nodeTypes } from "node:util";
import { internals } from "./support.ts";

/**
 * The checks of `node:util`'s `types`, as Deno has them built in. Importing that module would slow
 * every start. Only those that `INTERNALS` lists may be used, which a test makes sure of.
 */
export const types = (internals.core ?? {}) as unknown as typeof nodeTypes;
