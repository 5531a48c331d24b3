import { UserError } from "../../../shared/base/errors.ts";
import type { DocEntry } from "../../types/reference/entry.ts";
import { renderChoices, renderDoc } from "../../types/reference/render.ts";
import { didYouMean } from "../../../shared/base/nearest_name.ts";
import type { CommandCall } from "../../console/command.ts";
import type { Session } from "../../console/session.ts";
import { requiredText } from "../arguments.ts";
import { findDocs, topicsAfter } from "./find_docs.ts";
import { HELP_COMMAND } from "../help.ts";
import { pageOut } from "../output.ts";

function choose({ consoleState }: Session, number: number): DocEntry {
  const choices = consoleState.memory.docChoices;
  if (!choices) throw new UserError("There is no list of matches to pick from");
  if (!choices[number - 1]) throw new UserError(`Pick a number from 1 to ${choices.length}`);
  return choices[number - 1];
}

async function notFound(session: Session, topic: string): Promise<UserError> {
  const [, owner] = /^([\w$.#]*?)[\w$]+$/.exec(topic) ?? [];
  const known = owner === undefined ? [] : await topicsAfter(session, owner);
  return new UserError(`There are no docs for ${topic}${didYouMean(topic, known)}`);
}

/** Shows the docs of a topic, or the list of its matches. */
export async function showDocs(
  session: Session,
  call: CommandCall,
  isPaged: boolean,
): Promise<void> {
  const { theme, printer: { columns } } = session.invocation;
  const topic = requiredText(call);
  const entries = /^\d+$/.test(topic)
    ? [choose(session, Number(topic))]
    : await findDocs(session, topic);
  if (entries.length === 0 && call.commands.find(topic.replace(/^\./, ""))) {
    return await HELP_COMMAND.run(session, call);
  }
  if (entries.length === 0) throw await notFound(session, topic);
  if (entries.length > 1) {
    session.consoleState.memory.docChoices = entries;
    session.print(renderChoices(entries, theme, columns));
    return session.print(`Type ${call.name} and a number to pick one.`, "muted");
  }
  const page = renderDoc(entries[0], theme, columns);
  if (isPaged) await pageOut(session, page);
  else session.print(page);
}
