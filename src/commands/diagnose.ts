import type { Command } from "../session/command.ts";

export const DIAGNOSE_COMMANDS: Command[] = [];
