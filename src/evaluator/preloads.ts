import type { Preload } from "../protocol/requests.ts";
import type { Context } from "./context.ts";
import { reportError } from "./errors.ts";
import { importAll } from "./imports.ts";

/** Loads the modules whose exports are in scope. One that fails is reported, and the rest load. */
export async function loadPreloads(context: Context, preloads: Preload[]): Promise<void> {
  for (const { specifier, from } of preloads) {
    try {
      await context.waits.race(importAll(context.file.scope, specifier, from));
    } catch (thrown) {
      context.channel.send({ type: "error", error: reportError(thrown) });
    }
  }
}
