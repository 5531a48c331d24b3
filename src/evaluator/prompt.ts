// What an evaluator needs only for a prompt and its commands, gathered so that it loads as one.
export { loadTools } from "./actions/diagnose.ts";
export { act, step } from "./prompt_steps.ts";
export { listMembers } from "./scope/members.ts";
