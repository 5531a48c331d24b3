export * from "../deno/support.ts";
