import { ACTIONS, isReady, type Request } from "./actions.ts";
import { previousCharacter } from "./boundaries.ts";
import type { CompletionMenu } from "./completion_menu.ts";
import type { Entry } from "./entry.ts";
import type { HistorySearch } from "./history_search.ts";
import type { Key } from "./input/key_decoder.ts";
import { KEYMAP } from "./keymap.ts";
import { typeText } from "./typing.ts";

const QUERY_LIMIT = 1000;

/** Applies one key to the entry. `hasMore` says that further keys are already waiting. */
export function handleKey(entry: Entry, key: Key, hasMore = false): Request | void {
  if (key.name === "position" || key.name === "unknown") return;
  [entry.previous, entry.trail] = [entry.trail, undefined];
  if (key.inBurst && key.name === "tab") key = { ...key, name: "text", text: "\t" };
  if (entry.search && handleInSearch(entry, entry.search, key)) return;
  if (entry.menu && handleInMenu(entry, entry.menu, key)) return;

  if (key.name === "text") return typeText(entry, key);
  if (key.name === "paste") return entry.buffer.insert(key.text);
  if (key.name === "enter" && key.inBurst && hasMore) {
    return isReady(entry) ? "submit" : entry.buffer.insert("\n", "typing");
  }
  const action = KEYMAP.get(key.name);
  if (action) return ACTIONS[action](entry);
}

/** Returns whether the key is used up. One that means nothing to a search ends it, then acts. */
function handleInSearch(entry: Entry, search: HistorySearch, key: Key): boolean {
  const { buffer, memory } = entry;
  const { query, match } = search;
  const action = KEYMAP.get(key.name);
  if (key.text) {
    search.setQuery((query + key.text).slice(0, QUERY_LIMIT));
  } else if (action === "delete-backward") {
    search.setQuery(query.slice(0, previousCharacter(query, query.length)));
  } else if (action === "search-backward" || action === "search-forward") {
    if (query) search.advance(action === "search-backward");
    else search.setQuery(memory.lastQuery);
  } else {
    entry.search = undefined;
    memory.lastQuery = query || memory.lastQuery;
    if (match && key.name !== "ctrl-g") {
      buffer.replace(0, buffer.text.length, match.text);
      buffer.moveTo(match.start);
      entry.previous = entry.trail = { kind: "recall" };
    }
    if (!action || key.name === "tab" || (action === "accept" && !match)) return true;
    entry.trail = undefined;
    return false;
  }
  return true;
}

/** Returns whether the key is used up. One that means nothing to a menu closes it, then acts. */
function handleInMenu(entry: Entry, menu: CompletionMenu, key: Key): boolean {
  const action = KEYMAP.get(key.name);
  const hasSelection = menu.selected !== undefined;
  if (key.name === "tab" || action === "down") menu.move(1);
  else if (key.name === "shift-tab" || action === "up") menu.move(-1);
  else if (hasSelection && (action === "forward-char" || action === "backward-char")) {
    const steps = menu.candidates.length > menu.view.height ? menu.view.height : 1;
    menu.move(action === "forward-char" ? steps : -steps);
  } else if (key.name === "text" && !hasSelection) {
    typeText(entry, key);
    if (!menu.narrow()) entry.menu = undefined;
  } else {
    entry.menu = undefined;
    if (key.name === "escape" || key.name === "ctrl-g") menu.cancel();
    entry.buffer.closeGroup();
    return hasSelection && action === "accept";
  }
  return true;
}
