/** The code of each style in a terminal. */
export const STYLES = {
  plain: "",
  bold: "1",
  dim: "2",
  italic: "3",
  underline: "4",
  inverse: "7",
  black: "30",
  red: "31",
  green: "32",
  yellow: "33",
  blue: "34",
  magenta: "35",
  cyan: "36",
  white: "37",
  gray: "90",
} as const;

/** What each kind of text looks like unless the `colors` setting says otherwise. */
export const DEFAULT_COLORS = {
  file: "cyan",
  interactive: "magenta",
  inspect: "plain",
  binding: "yellow",
  result: "green",
  aside: "yellow",
  ok: "green",
  diff: "yellow",
  error: "red",
  warning: "yellow",
  saved: "green",
  actual: "red",
  changed: "inverse",
  appLog: "blue",
  heading: "bold",
  muted: "gray",
  keyword: "magenta",
  string: "green",
  number: "yellow",
  regexp: "red",
  comment: "gray",
  type: "cyan",
  command: "bold blue",
} as const;

/** A kind of text that has a colour. */
export type Role = keyof typeof DEFAULT_COLORS;

/** The words that a colour is made of, as in `"bold red"`. */
export const STYLE_NAMES: readonly string[] = Object.keys(STYLES);
