import { expandHome } from "../../shared/base/paths.ts";
import { statOf, textOrEmpty } from "../../shared/base/files.ts";

const MAX_INCLUDES = 8;

function modeIn(path: string, depth: number): string | undefined {
  const text = depth <= MAX_INCLUDES && statOf(path)?.isFile ? textOrEmpty(path) : "";
  let mode: string | undefined;
  /** Whether each open `$if` holds. Only one that names irt does. */
  const conditions: boolean[] = [];
  for (const line of text.split("\n")) {
    const [first, second = "", third = ""] = line.trim().split(/\s+/);
    const word = first.toLowerCase();
    if (word === "$if") conditions.push(second.toLowerCase() === "irt");
    else if (word === "$else") conditions.push(!conditions.pop());
    else if (word === "$endif") conditions.pop();
    else if (conditions.includes(false)) continue;
    else if (word === "$include") mode = modeIn(expandHome(second), depth + 1) ?? mode;
    else if (word === "set" && second.toLowerCase() === "editing-mode") mode = third.toLowerCase();
  }
  return mode;
}

/** The keys that readline's config asks for. */
export function inputrcEditMode(): "vi" | "emacs" {
  return modeIn(expandHome(Deno.env.get("INPUTRC") || "~/.inputrc"), 0) === "vi" ? "vi" : "emacs";
}
