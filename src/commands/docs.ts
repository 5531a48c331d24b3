import type { Command } from "../session/command.ts";

export const DOCS_COMMANDS: Command[] = [];
