import { ACTIONS, isReady, type Request } from "./actions.ts";
import { nextCharacter, previousCharacter } from "./boundaries.ts";
import type { CompletionMenu } from "./completion_menu.ts";
import type { Entry } from "./entry.ts";
import type { HistorySearch } from "./history_search.ts";
import { type Key, named, nameOf } from "./input/key_decoder.ts";
import { KEYMAP } from "./keymap.ts";
import { typeText } from "./typing.ts";
import type { ViState } from "./vi/state.ts";
import { enterNormalMode, overtype, settleCursor, typeCommand } from "./vi/vi_keys.ts";

const QUERY_LIMIT = 1000;

/** What vi's normal mode takes these keys for. */
const VI_KEYS: Record<string, string> = { left: "h", right: "l", backspace: "h", delete: "x" };

/** Applies one key to the entry. `hasMore` says that further keys are already waiting. */
export function handleKey(entry: Entry, key: Key, hasMore = false): Request | void {
  if (key.name === "position" || key.name === "unknown") return;
  [entry.previous, entry.memo] = [entry.memo, undefined];
  if (key.inBurst && key.name === "tab") key = { ...key, name: "text", text: "\t" };
  const { vi } = entry;
  const request = vi ? handleInVi(entry, vi, key, hasMore) : handleAsUsual(entry, key, hasMore);
  if (vi?.mode === "normal") settleCursor(entry);
  return request;
}

function handleAsUsual(entry: Entry, key: Key, hasMore: boolean): Request | void {
  const { buffer, options } = entry;
  if (entry.search && handleInSearch(entry, entry.search, key)) return;
  if (entry.menu && handleInMenu(entry, entry.menu, key)) return;

  if (key.name === "text") return typeText(entry, key);
  if (key.name === "paste") {
    const before = buffer.text.slice(0, buffer.cursor);
    return buffer.insert(options.cleanPaste?.(key.text, before) ?? key.text);
  }
  if (key.name === "enter" && key.inBurst && hasMore) {
    return isReady(entry) ? "submit" : buffer.insert("\n", "typing");
  }
  const action = KEYMAP.get(key.name);
  if (action) return ACTIONS[action](entry);
}

function handleInVi(entry: Entry, vi: ViState, key: Key, hasMore: boolean): Request | void {
  const { name, afterEscape: char } = key;
  if (name === "escape" || char) {
    if (entry.search) handleInSearch(entry, entry.search, named("escape"));
    entry.menu = undefined;
    enterNormalMode(entry, vi);
    if (!char) return;
    const isText = char >= " " && char !== "\x7f";
    return handleKey(entry, isText ? { name: "text", text: char } : named(nameOf(char)));
  }
  if (entry.search && entry.search === vi.search?.matches && name === "enter") {
    // As in a shell, `/` finds an entry to edit, and a second Enter runs it.
    if (!entry.search.query) entry.search.setQuery(entry.memory.lastQuery);
    return void handleInSearch(entry, entry.search, named("escape"));
  }
  if (vi.mode === "replace" && name === "text") return overtype(entry, key.text);
  if (vi.mode !== "normal" || entry.search) return handleAsUsual(entry, key, hasMore);
  const text = name === "text" ? key.text : VI_KEYS[name];
  if (text) {
    const first = text.slice(0, nextCharacter(text, 0));
    typeCommand(entry, vi, first);
    if (text === first) return;
    if (vi.mode === "normal") settleCursor(entry);
    return handleKey(entry, { ...key, text: text.slice(first.length) }, hasMore);
  }
  vi.pending = "";
  if (name === "ctrl-r") return entry.buffer.redo();
  if (name !== "enter") return name === "tab" ? undefined : handleAsUsual(entry, key, hasMore);
  if (entry.options.isComplete(entry.buffer.text)) return "submit";
  typeCommand(entry, vi, "o");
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
      entry.previous = entry.memo = { kind: "recall" };
    }
    if (!action || key.name === "tab" || (action === "accept" && !match)) return true;
    entry.memo = undefined;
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
