import { ACTIONS } from "../../../shared/protocol/actions.ts";
import type { CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { splitCommand } from "../../os/external_command.ts";
import { exists, isCode, literalArguments, parseArguments } from "../arguments.ts";
import { approve } from "../trust.ts";

/** An argument for a file command or the shell. */
export type Word = string | number;

const BARE_WORD = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/g;

function bareWords({ name, text }: CommandCall): string[] {
  const isOneName = exists(text) && !text.split(/\s+/).every(exists);
  if (isOneName) return [text];
  return (text.match(BARE_WORD) ?? []).flatMap((word, index, all) =>
    splitCommand(index < all.length - 1 ? word.replace(/,$/, "") : word, name)
  );
}

/** A command's arguments: bare words with a shell's quotes, or else JavaScript. */
export async function wordArguments(session: Session, call: CommandCall): Promise<Word[]> {
  if (!call.text) return [];
  if (!call.isCall && !(isCode(call) && parseArguments(call.text))) return bareWords(call);
  const literals = literalArguments(call.text);
  if (ACTIONS.words.reply(literals)) return literals;
  const computed = await session.act("words", { args: call.text });
  await approve(session, `${call.name} ${computed.map((word) => JSON.stringify(word)).join(" ")}`);
  return computed;
}
