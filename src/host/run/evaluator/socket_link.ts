import { spawn } from "node:child_process";
import { createServer, type Server } from "node:net";
import { type Duplex, PassThrough } from "node:stream";
import { PIPE_NAMES } from "../../../shared/protocol/pipes.ts";
import type { EvaluatorCommand, EvaluatorOptions } from "./evaluator_command.ts";
import type { Ending, EvaluatorLink } from "./evaluator_link.ts";
import { isWindows } from "../../../shared/base/paths.ts";

// A subprocess of the user's may hold the pipe open, so its end cannot be waited for.
const DRAIN_MS = 100;

/** On Windows a child of Deno gets no extra descriptors, so each pipe has a name of its own. */
function listenOn(name: string, onConnection: (socket: Duplex) => void): Promise<Server> {
  const server = createServer((socket) => {
    server.close();
    onConnection(socket);
  });
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(name, () => resolve(server));
  });
}

/** Starts an evaluator on pipes that it needs no permission to open, or on Windows' named pipes. */
export async function startOnSockets(
  command: EvaluatorCommand,
  options: EvaluatorOptions,
): Promise<EvaluatorLink> {
  const pipes = {
    events: new PassThrough(),
    requests: new PassThrough(),
    answers: new PassThrough(),
  };
  const attach = (name: keyof typeof pipes, socket: Duplex): void => {
    socket.on("error", () => {});
    if (name === "events") socket.pipe(pipes.events);
    else pipes[name].pipe(socket);
  };
  const address = isWindows ? `\\\\.\\pipe\\irt-${crypto.randomUUID()}-` : "fds";
  const servers = await Promise.all(
    (isWindows ? PIPE_NAMES : []).map((name) =>
      listenOn(address + name, (socket) => attach(name, socket))
    ),
  );

  const { stdin } = options;
  const output = options.output === "piped" ? "pipe" : "inherit";
  const child = spawn(command.program, command.args(address), {
    env: { ...Deno.env.toObject(), ...options.env },
    stdio: [
      typeof stdin === "object" ? "pipe" : stdin === "null" ? "ignore" : "inherit",
      output,
      output,
      ...isWindows ? [] : PIPE_NAMES.map(() => "pipe" as const),
    ],
  });
  if (typeof stdin === "object") child.stdin!.on("error", () => {}).end(stdin.text);
  const inherited = child.stdio.slice(3) as Duplex[];
  if (!isWindows) PIPE_NAMES.forEach((name, index) => attach(name, inherited[index]));
  const ended = new Promise<Ending>((resolve) => {
    child.once("error", () => resolve({ code: null, signal: null }));
    child.once("exit", (code, signal) => resolve({ code, signal }));
  }).finally(() => {
    for (const server of servers) server.close();
    setTimeout(() => pipes.events.end(), DRAIN_MS);
  });
  return {
    events: pipes.events,
    strayOutput: output === "pipe"
      ? (["stdout", "stderr"] as const).map((stream) => ({ stream, chunks: child[stream]! }))
      : [],
    ended,
    send: (pipe, bytes) => void pipes[pipe].write(bytes),
    connected: () => {},
    kill: () => void child.kill("SIGKILL"),
  };
}
