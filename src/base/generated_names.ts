// The names that compiled code shares with the evaluator, and the way to hide them from users.

/** Follows a scope variable's name to make the name of its cell: `x` is read as `x$irt.v`. */
export const CELL_SUFFIX = "$irt";

/** The variable through which compiled code reaches the evaluator. */
export const RUNTIME = "$irt$";

/** Marks inserted code, so that `cleanSource` can take it out again. */
export function hidden(code: string): string {
  return `/*<$irt*/${code}/*$irt>*/`;
}

const HIDDEN = /\/\*<\$irt\*\/.*?\/\*\$irt>\*\//gs;
const CALLEE = /\(0 ?, ?([^\s(),]+)\$irt\.v\)/g;
const ACCESS = /\$irt\.(?:v|peek)\b|\$irt\$\./g;
const CONSTANT = /Cannot assign to read only property 'v' of object '#<_?Cell\$irt\d*>'/;

/** An error message as V8 would have worded it for the user's own code. */
export function cleanMessage(message: string): string {
  if (!message.includes(CELL_SUFFIX)) return message;
  return message.replace(CONSTANT, "Assignment to constant variable.")
    .replaceAll(`${RUNTIME}.meta`, "import.meta").replace(CALLEE, "$1").replace(ACCESS, "");
}

/** A compiled function's text as the user wrote it, less its types. */
export function cleanSource(code: string): string {
  return code.includes(CELL_SUFFIX) ? cleanMessage(code.replace(HIDDEN, "")) : code;
}
