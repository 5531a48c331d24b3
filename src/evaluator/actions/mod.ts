// What carries out each action, under that action's name.
export * from "./custom.ts";
export * from "./diagnose.ts";
export * from "./editing.ts";
export * from "./modules.ts";
export * from "./origins.ts";
export * from "./printing.ts";
export * from "./values.ts";
