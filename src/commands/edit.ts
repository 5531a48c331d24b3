import type { Command } from "../session/command.ts";

export const EDIT_COMMANDS: Command[] = [];
