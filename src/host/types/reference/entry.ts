/** A signature, with each parameter on a line of its own, and the JSDoc written for it. */
export interface Overload {
  signature: string;
  doc?: string;
}

/** All that `ri` knows about one name. */
export interface DocEntry {
  /** Such as `Array.prototype.map`. */
  title: string;
  /** Such as `class` or `method`. */
  kind: string;
  /** `file:line`, for what is declared in a file. */
  location?: string;
  overloads: Overload[];
  /** Names under headings such as "Static members". */
  members: { heading: string; names: string[] }[];
}

/** A signature on a single line. */
export function oneLine(signature: string): string {
  return signature.replaceAll("(\n  ", "(").replaceAll(",\n)", ")").replaceAll("\n  ", " ");
}
