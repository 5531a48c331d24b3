/** The formats of a prompt. */
export interface PromptMode {
  /** Before an entry's first line. */
  first: string;
  /** Before its other lines. */
  continue: string;
  /** Before a line that starts inside a string, template or comment. */
  literal: string;
  /** Around a result, which stands at `%s` or else after it. */
  result: string;
}

function mode(first: string, more: string, result: string, literal = more): PromptMode {
  return { first, continue: more, literal, result };
}

/** The modes that need no definition. All but the default are irb's. */
export const PROMPT_MODES: Readonly<Record<string, PromptMode>> = {
  "default": mode("%02n >> ", "%02n .. ", "   => %s"),
  "simple": mode(">> ", "?> ", "=> %s", "%l> "),
  "null": mode("", "", "%s"),
  "classic": mode("%N(%m):%03n:%i> ", "%N(%m):%03n:%i* ", "%s", "%N(%m):%03n:%i%l "),
  "inf-ruby": mode("%N(%m):%03n> ", "", "%s"),
  "xmp": mode("", "", "    ==>%s"),
};

/** Finds a mode by name. As in irb, `INF_RUBY` and `inf-ruby` are the same. */
export function findPromptMode(
  name: string,
  custom: Record<string, PromptMode>,
): PromptMode | undefined {
  const plain = (text: string): string => text.toLowerCase().replaceAll("_", "-");
  return [...Object.entries(custom), ...Object.entries(PROMPT_MODES)]
    .find(([known]) => plain(known) === plain(name))?.[1];
}
