import type { Command } from "../../console/command.ts";
import { awaitTypes, typeContext } from "../../console/types.ts";
import { paintCode } from "../output.ts";
import { askTypes } from "../../types/type_service.ts";

function docsCommand(name: string, summary: string, isPaged: boolean): Command {
  return {
    names: [name],
    usage: "topic",
    summary,
    details: `A topic is a name or a live value: ${name} [].map, ${name} Deno.readFile, ` +
      `${name} Array#map, ${name} myFunction, ${name} MyClass#method, ${name} MyType, ${name} "reverse". ` +
      `Several matches give a numbered list, and ${name} 2 picks one.`,
    // It does not take code, which would wait for the rest of `ri delete`.
    mayTakeCode: true,
    async complete(prefix, _commands, session): Promise<string[]> {
      if (!/^[\w$.#]+$/.test(prefix)) return [];
      return await (await import("./find_docs.ts")).topicsAfter(session, prefix).catch(() => []);
    },
    run: async (session, call) => (await import("./ri.ts")).showDocs(session, call, isPaged),
  };
}

/** The commands that show documentation and types. */
export const DOCS_COMMANDS: Command[] = [
  docsCommand("ri", "Show the signature and docs of a name or a value", false),
  docsCommand("pri", "Show the docs in the pager", true),
  {
    names: ["type_of", "ty"],
    usage: "[expr]",
    summary: "Print the static type of an expression, or of _, without running it",
    details: "Given a type, as in ty Partial<Item>, it prints what that stands for.",
    // It does not take code, which would wait for the rest of `ty Partial<Item>`.
    mayTakeCode: true,
    async run(session, { text }): Promise<void> {
      const answer = askTypes("typeOf", await typeContext(session), text || "_");
      session.print(paintCode(await awaitTypes(session, answer), session.invocation.theme));
    },
  },
];
