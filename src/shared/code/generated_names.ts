// The names that compiled code shares with the evaluator, and the way to hide them from users.

/** Follows a scope variable's name to make the name of its cell: `x` is read as `x$irt.v`. */
export const CELL_SUFFIX = "$irt";

/** The variable through which compiled code reaches the evaluator. */
export const RUNTIME = "$irt$";

/** How the compiled code of a module begins. */
export const MODULE_OPENING = `(function module${CELL_SUFFIX}(${RUNTIME}){`;

/** Marks inserted code, so that `cleanSource` can take it out again. */
export function hidden(code: string): string {
  return `/*<$irt*/${code}/*$irt>*/`;
}

/** The global through which the debugger reaches its agent in the evaluator. */
export const DEBUG_AGENT = `${RUNTIME}debugger`;

/** The global that holds the inspector's URL until that agent takes it. */
export const DEBUG_URL = `${RUNTIME}inspector`;

/** The script through which a debugged file calls a statement that is to be stopped at. */
export const DEBUG_GATE = "ext:irt/gate";

/** The names in the tracer's probes: letters that the code around them will not hold. */
export const PROBE = {
  enter: "ᐅ",
  call: "ᐁ",
  gives: "ᐊ",
  ends: "ᐉ",
  throws: "ᐃ",
  catches: "ᐯ",
} as const;

/** Marks a probe, with white space that code has no other use for. */
export function probeText(code: string): string {
  return `\ufeff${code}\ufeff`;
}

const PROBES = /\ufeff[^\ufeff\n]*[ᐅᐁ][^\ufeff\n]*\ufeff/g;
/** An arrow function's text can end before the mark that closes its last insertion. */
const HIDDEN = /\/\*<\$irt\*\/.*?(?:\/\*\$irt>\*\/|$)/gs;
const CALLEE = /\(0 ?, ?([^\s(),]+)\$irt\.v\)/g;
const ACCESS = /\$irt\.(?:v|peek)\b|\$irt\$\./g;
const CONSTANT = /Cannot assign to read only property 'v' of object '#<_?Cell\$irt\d*>'/;

/** Whether a text holds a message in which V8 has quoted compiled code. */
export function quotesCell(text: string): boolean {
  return text.includes(CELL_SUFFIX) && / is not | as it is |read only property/.test(text);
}

/** An error message as V8 would have worded it for the user's own code. */
export function cleanMessage(message: string): string {
  if (!message.includes(CELL_SUFFIX)) return message;
  return message.replace(CONSTANT, "Assignment to constant variable.")
    .replaceAll(`${RUNTIME}.meta`, "import.meta").replace(CALLEE, "$1").replace(ACCESS, "");
}

/** A compiled function's text as the user wrote it, less its types. */
export function cleanSource(code: string): string {
  const bare = code.replace(PROBES, "");
  return bare.includes(CELL_SUFFIX) ? cleanMessage(bare.replace(HIDDEN, "")) : bare;
}
