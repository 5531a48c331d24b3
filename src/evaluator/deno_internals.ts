export * from "../shared/deno/runtime.ts";
