const STYLES = {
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

/** Colours text by its role, or leaves it plain. */
export interface Theme {
  readonly enabled: boolean;
  paint(role: Role, text: string): string;
}

const PLAIN: Theme = { enabled: false, paint: (_role, text) => text };

/** Makes a theme. Each line is painted on its own, so that a pager can start anywhere. */
export function createTheme(enabled: boolean, colors: Partial<Record<Role, string>> = {}): Theme {
  if (!enabled) return PLAIN;
  const codeOf = (role: Role): string =>
    (colors[role] ?? DEFAULT_COLORS[role]).split(/\s+/)
      .map((word) => STYLES[word as keyof typeof STYLES]).filter(Boolean).join(";");
  return {
    enabled,
    paint(role: Role, text: string): string {
      const code = codeOf(role);
      if (!code) return text;
      const open = `\x1b[${code}m`;
      const paintLine = (line: string): string =>
        line && `${open}${line.replaceAll("\x1b[0m", `\x1b[0m${open}`)}\x1b[0m`;
      return text.split("\n").map(paintLine).join("\n");
    },
  };
}

/** Whether stdout should get colour, going by `FORCE_COLOR`, `NO_COLOR` and the terminal. */
export function wantsColor(): boolean {
  const forced = Deno.env.get("FORCE_COLOR");
  if (forced) return forced !== "0" && forced !== "false";
  if (Deno.env.get("NO_COLOR")) return false;
  return Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb";
}
