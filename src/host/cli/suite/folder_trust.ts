// A bare `irt` names no code to run, so it asks before it runs what it finds in the folder.
import type { Host } from "../host.ts";
import { folderFiles } from "../preloads.ts";
import { answerFor, keepAnswer } from "../../config/folder_answers.ts";
import type { Input } from "../../console/input/input.ts";
import { shownPath } from "../../../shared/base/paths.ts";

let declined: string[] = [];

function listed(paths: string[]): string {
  return paths.map(shownPath).join(" and ");
}

/** Decides whether the folder's files load. Returns false if the user cancels the question. */
export async function settleTrust(host: Host, input: () => Promise<Input>): Promise<boolean> {
  const [folder, files] = [Deno.cwd(), host.folderFiles];
  let isTrusted = host.options.flags.trust ?? answerFor(folder);
  if (isTrusted === undefined) {
    const reach = host.isRestricted ? "the permissions given" : "all your permissions";
    host.printer.line(`This folder has code that would run with ${reach}: ${listed(files)}`);
    const answer = await (await input()).choose("Load it, now and from now on? [y/N] ", "yn");
    if (answer === undefined) return false;
    isTrusted = answer === "y";
  }
  // An answer about some of the files, as under -n, says nothing about the others.
  if (files.length === folderFiles(folder, host.rcPath).length) keepAnswer(folder, isTrusted);
  if (!isTrusted) {
    declined = files;
    host.skipFolderFiles();
  }
  return true;
}

/** The banner's line about the folder's files, if it has any. */
export function trustNote(host: Host): string | undefined {
  if (declined.length > 0) return `Not loaded: ${listed(declined)}. irt --trust changes that.`;
  const files = host.folderFiles;
  return files.length > 0 ? `Loaded ${listed(files)}.` : undefined;
}
