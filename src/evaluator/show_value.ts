import { messageOf } from "../base/user_error.ts";

/** How a value is spread over lines. */
export interface Layout {
  width?: number;
  /** `line` keeps it on one line; `tall` gives each member its own, with keys sorted. */
  form?: "line" | "tall";
}

const FORMS = {
  line: { breakLength: Infinity, compact: true },
  tall: { compact: false, sorted: true },
};

/** A value as the prompt prints it. `inFull` cuts nothing off. */
export function showValue(
  value: unknown,
  { width = 80, form, inFull = false }: Layout & { inFull?: boolean } = {},
): string {
  const limits = inFull
    ? { depth: 500, iterableLimit: Infinity, strAbbreviateSize: Infinity }
    : { depth: 6, iterableLimit: 100, strAbbreviateSize: 10_000 };
  try {
    const layout = { breakLength: width, ...form && FORMS[form] };
    return Deno.inspect(value, { colors: false, ...layout, ...limits });
  } catch (error) {
    return `[cannot be shown: ${messageOf(error)}]`;
  }
}
