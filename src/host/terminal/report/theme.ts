import { DEFAULT_COLORS, type Role, STYLES } from "../../../shared/settings/colors.ts";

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

/** A function that paints text for one role. */
export function painter(theme: Theme, role: Role): (text: string) => string {
  return (text) => theme.paint(role, text);
}

/** Whether stdout should get colour, going by `FORCE_COLOR`, `NO_COLOR` and the terminal. */
export function wantsColor(): boolean {
  const forced = Deno.env.get("FORCE_COLOR");
  if (forced) return forced !== "0" && forced !== "false";
  if (Deno.env.get("NO_COLOR")) return false;
  return Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb";
}
