export * from "../deno/timers.ts";
