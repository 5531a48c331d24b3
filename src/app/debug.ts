import type { Host } from "./host.ts";

export function debug(_host: Host): Promise<number> {
  throw new Error("TODO");
}
