import type { Command } from "../session/command.ts";

export const SYSTEM_COMMANDS: Command[] = [];
