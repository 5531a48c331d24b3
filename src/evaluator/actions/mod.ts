// What carries out each action, under that action's name.
export * from "./custom.ts";
export * from "./diagnose.ts";
export * from "./doc_subject.ts";
export * from "./editing.ts";
export * from "./functions.ts";
export * from "./modules.ts";
export * from "./printing.ts";
export * from "./system.ts";
export * from "./values.ts";
export * from "./variables.ts";
