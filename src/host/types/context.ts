/** Code that has run or is to run: part of a file, or something typed at the prompt. */
export interface Chunk {
  text: string;
  /** The folder that its imports are relative to. */
  folder: string;
  /** Its file; none for what was typed. */
  path?: string;
  /** The number of its first line. */
  line: number;
}

/** All that gives the names of an entry their types. */
export interface TypeContext {
  /** In the order in which they ran. */
  chunks: Chunk[];
  /** The folder of the entry itself. */
  folder: string;
  /** The user's variables as they are now. One that no chunk declares has the type `any`. */
  names: string[];
  /** Where a binding session has stopped, and the locals that it sees there. */
  stop?: { file: string; line: number; column: number; locals: string[] };
  /** The config that stands in for those of the project. */
  tsconfig?: string;
}

/** A type error. Its line and column count from 1. */
export interface TypeProblem {
  message: string;
  path?: string;
  line: number;
  column: number;
  sourceLine: string;
}
