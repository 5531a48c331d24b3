export * from "../deno/native_types.ts";
