// How the library's two threads talk. The program's thread is the evaluator, and a worker is the
// host, since it has to go on reading the terminal while synchronous code is stopped.
import type { MessagePort } from "node:worker_threads";

/** What a console may choose for itself. */
export interface ConsoleStyle {
  /** Its name, which `%N` shows in a prompt. */
  name?: string;
  /** A prompt mode's name, or a format such as `"%N %n> "`. */
  prompt?: string;
  /** Where to keep its history, in place of irt's own. */
  historyFile?: string;
}

/** What the worker is started with. Requests go through its parent port, which can be awaited. */
export interface ThreadPorts {
  /** Carries events and styles to the host, and answers back. */
  port: MessagePort;
  /** Counts what the host has put on that port, so that the program can block on it. */
  answerCount: Int32Array;
}

/** What the program sends: the bytes of events, or the style of the session that opens next. */
export type ToHost = Uint8Array | ConsoleStyle;

/** What the host puts on the port: the bytes of answers, that it has started, or why it cannot. */
export type FromHost = Uint8Array | { failure?: string };
