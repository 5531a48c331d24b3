// A Windows pseudo-console, with the part of node-pty's interface that the tests use. node-pty
// itself needs pipes opened in ways that Deno on Windows refuses.
import { exitStatusOf, kernel, type StartOptions, startProcess } from "./win32.ts";
import { IS_WINE } from "./wine.ts";

/** How long Wine's console is given to draw what a program wrote last. */
const WINE_DRAIN_MS = 100;

const sizeOf = (cols: number, rows: number) => cols + rows * 0x10000;

function pipe() {
  const [reader, writer] = [new BigUint64Array(1), new BigUint64Array(1)];
  if (!kernel.CreatePipe(reader, writer, null, 0)) throw new Error("Cannot make a pipe");
  return { reader: reader[0], writer: writer[0] };
}

/** Starts a program in a new pseudo-console. */
export function spawn(
  command: string,
  args: string[],
  { cols, rows, ...options }: StartOptions & { cols: number; rows: number },
) {
  const [input, output, made] = [pipe(), pipe(), new BigUint64Array(1)];
  if (kernel.CreatePseudoConsole(sizeOf(cols, rows), input.reader, output.writer, 0, made) !== 0) {
    throw new Error("Cannot make a pseudo-console");
  }
  kernel.CloseHandle(input.reader);
  kernel.CloseHandle(output.writer);
  const [console] = made;
  const starter = IS_WINE
    ? [Deno.execPath(), "run", "-A", "--no-config", import.meta.resolve("./wine_console.ts")]
    : [];
  const { handle, pid } = startProcess([...starter, command, ...args], { console, ...options });
  let reading: Promise<void>;
  let writing: Promise<unknown> = Promise.resolve();

  async function read(take: (text: string) => void) {
    const [buffer, count, decoder] = [new Uint8Array(65536), new Uint32Array(1), new TextDecoder()];
    while (await kernel.ReadFile(output.reader, buffer, buffer.length, count, null)) {
      take(decoder.decode(buffer.subarray(0, count[0]), { stream: true }));
    }
  }

  async function finish() {
    const exitCode = await exitStatusOf(handle);
    if (IS_WINE) await new Promise((resolve) => setTimeout(resolve, WINE_DRAIN_MS));
    await kernel.ClosePseudoConsole(console);
    await Promise.all([reading, writing]);
    for (const each of [handle, input.writer, output.reader]) kernel.CloseHandle(each);
    return { exitCode };
  }

  return {
    pid,
    onData: (take: (text: string) => void) => void (reading = read(take)),
    onExit: (take: (end: { exitCode: number }) => void) => void finish().then(take),
    write(text: string) {
      const bytes = new TextEncoder().encode(text);
      writing = writing.then(() =>
        kernel.WriteFile(input.writer, bytes, bytes.length, new Uint32Array(1), null)
      );
    },
    resize: (cols: number, rows: number) => kernel.ResizePseudoConsole(console, sizeOf(cols, rows)),
    kill: (_signal?: string) => kernel.TerminateProcess(handle, 1),
  };
}
