import { attempt, orUndefined } from "../../../shared/base/errors.ts";
import { join } from "../../../shared/base/paths.ts";
import { OPEN_MARK, openFifo, PIPE_NAMES, writeAllSync } from "../../../shared/protocol/pipes.ts";
import type { EvaluatorCommand, EvaluatorOptions } from "./evaluator_command.ts";
import type { EvaluatorLink } from "./evaluator_link.ts";
import { statOf } from "../../../shared/base/files.ts";

// A write of this size fits in any pipe, so it cannot block the host.
const SMALL_WRITE = 4096;

let hasMkfifo = true;

function makeFifos(folder: string): boolean {
  const mkfifo = ["/usr/bin/mkfifo", "/bin/mkfifo"].find((path) => statOf(path)) ?? "mkfifo";
  const args = PIPE_NAMES.map((name) => join(folder, name));
  const command = new Deno.Command(mkfifo, { args, stdout: "null", stderr: "null" });
  return hasMkfifo = orUndefined(() => command.outputSync().success) ?? false;
}

async function* chunksOf(file: Deno.FsFile): AsyncGenerator<Uint8Array> {
  using reader = file;
  const buffer = new Uint8Array(64 * 1024);
  for (let count; (count = await reader.read(buffer));) yield buffer.subarray(0, count);
}

/** Writes in order, and without blocking the host on an evaluator that is not reading. */
function writerTo(file: Deno.FsFile): (bytes: Uint8Array) => void {
  let queue = Promise.resolve(), queued = 0;
  return (bytes) => {
    if (queued === 0 && bytes.length <= SMALL_WRITE) {
      return attempt(() => writeAllSync(file, bytes));
    }
    queued++;
    queue = queue.then(async () => {
      for (let sent = 0; sent < bytes.length;) sent += await file.write(bytes.subarray(sent));
    }).catch(() => {}).finally(() => queued--);
  };
}

/**
 * Starts an evaluator on named pipes in a private folder, which spares both processes the loading
 * of Node's modules. Returns undefined where such pipes cannot be made.
 */
export function startOnFifos(
  command: EvaluatorCommand,
  options: EvaluatorOptions,
): EvaluatorLink | undefined {
  const folder = hasMkfifo && orUndefined(() => Deno.makeTempDirSync({ prefix: "irt-" }));
  if (!folder) return undefined;
  const removeFolder = (): boolean => attempt(() => Deno.removeSync(folder, { recursive: true }));
  const { stdin, output, env } = options;
  const args = command.args(`${folder}/`);
  // Deno takes longer to start than the pipes do to be made, so it goes first.
  const child = new Deno.Command(command.program, {
    args,
    env,
    stdin: typeof stdin === "string" ? stdin : "piped",
    stdout: output,
    stderr: output,
  }).spawn();
  if (!makeFifos(folder)) {
    attempt(() => child.kill("SIGKILL"));
    removeFolder();
    return undefined;
  }
  if (typeof stdin === "object") {
    new Blob([stdin.text]).stream().pipeTo(child.stdin).catch(() => {});
  }
  const events = openFifo(join(folder, "events"), "read");
  const requests = openFifo(join(folder, "requests"), "write");
  const answers = openFifo(join(folder, "answers"), "write");
  Deno.mkdirSync(join(folder, OPEN_MARK));
  const writers = { requests: writerTo(requests.file), answers: writerTo(answers.file) };
  let keepers = [events.keeper, requests.keeper, answers.keeper];
  const connected = (): void => {
    if (keepers.length > 0) removeFolder();
    for (const keeper of keepers) keeper.close();
    keepers = [];
  };
  return {
    events: chunksOf(events.file),
    strayOutput: output === "piped"
      ? (["stdout", "stderr"] as const).map((stream) => ({ stream, chunks: child[stream] }))
      : [],
    ended: child.status.finally(() => {
      connected();
      for (const { file } of [requests, answers]) attempt(() => file.close());
    }),
    send: (pipe, bytes) => writers[pipe](bytes),
    connected,
    kill(): void {
      attempt(() => child.kill("SIGKILL"));
      connected();
    },
  };
}
