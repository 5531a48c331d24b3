import type { Command } from "../../console/command.ts";
import { paintCode } from "../output.ts";

export const TYPE_OF_COMMAND: Command = {
  names: ["type_of", "ty"],
  usage: "[expr]",
  summary: "Print the static type of an expression, or of _, without running it",
  details: "Given a type, as in ty Partial<Item>, it prints what that stands for.",
  // Not code, which would wait for the rest of `ty Partial<Item>`.
  takes: "text",
  mayTakeCode: true,
  async run(session, { text }): Promise<void> {
    const [{ awaitTypes, typeContext }, { askTypes }] = await Promise.all([
      import("../../console/types.ts"),
      import("../../types/type_service.ts"),
    ]);
    const answer = askTypes("typeOf", await typeContext(session), text || "_");
    session.print(paintCode(await awaitTypes(session, answer), session.invocation.theme));
  },
};
