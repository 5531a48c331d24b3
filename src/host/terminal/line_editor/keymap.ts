import type { ActionName } from "./actions.ts";

const BINDINGS: Record<ActionName, string[]> = {
  "backward-char": ["left", "ctrl-b"],
  "forward-char": ["right", "ctrl-f"],
  "backward-word": ["alt-b", "ctrl-left", "alt-left"],
  "forward-word": ["alt-f", "ctrl-right", "alt-right"],
  "line-start": ["home", "ctrl-a"],
  "line-end": ["end", "ctrl-e"],
  "entry-start": ["alt-<", "ctrl-home"],
  "entry-end": ["alt->", "ctrl-end"],
  "up": ["up", "ctrl-p"],
  "down": ["down", "ctrl-n"],
  "older-entry": ["page-up", "alt-p"],
  "newer-entry": ["page-down", "alt-n"],
  "search-backward": ["ctrl-r"],
  "search-forward": ["ctrl-s"],
  "insert-last-word": ["alt-."],
  "delete-backward": ["backspace", "shift-backspace"],
  "delete-forward": ["delete"],
  "delete-or-eof": ["ctrl-d"],
  "kill-word": ["alt-d", "ctrl-delete", "alt-delete"],
  "kill-word-backward": ["alt-backspace", "ctrl-backspace"],
  "kill-big-word-backward": ["ctrl-w"],
  "kill-line": ["ctrl-k"],
  "kill-line-backward": ["ctrl-u"],
  "yank": ["ctrl-y"],
  "yank-older": ["alt-y"],
  "transpose-chars": ["ctrl-t"],
  "transpose-words": ["alt-t"],
  "upcase-word": ["alt-u"],
  "downcase-word": ["alt-l"],
  "capitalize-word": ["alt-c"],
  "undo": ["ctrl-_", "ctrl-/"],
  "redo": ["alt-_", "alt-/"],
  "indent-or-complete": ["tab"],
  "outdent": ["shift-tab"],
  "break-line": ["alt-enter", "shift-enter"],
  "accept": ["enter", "ctrl-enter"],
  "interrupt": ["ctrl-c"],
  "clear-screen": ["ctrl-l"],
  "suspend": ["ctrl-z"],
};

/** The action of each key that has one. */
export const KEYMAP: ReadonlyMap<string, ActionName> = new Map(
  Object.entries(BINDINGS).flatMap(([action, keys]) =>
    keys.map((key) => [key, action as ActionName] as const)
  ),
);
