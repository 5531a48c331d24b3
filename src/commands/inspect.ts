import type { Command } from "../session/command.ts";

export const INSPECT_COMMANDS: Command[] = [];
