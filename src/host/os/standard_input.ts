// Deno reads Windows' console in its code page, which garbles all that is typed beyond ASCII. So
// there it is read as UTF-16, where irt may call Windows.
import { isGranted } from "../../shared/base/permissions.ts";
import { isWindows } from "../../shared/base/paths.ts";

const STD_INPUT_HANDLE = -10;
const CTRL_Z = 0x1a;
const MAX_UNITS = 4096;

type Read = (buffer: Uint8Array) => Promise<number | null>;

function windowsConsoleReader(): Read {
  const { GetStdHandle, ReadConsoleW } = Deno.dlopen("kernel32.dll", {
    GetStdHandle: { parameters: ["i32"], result: "pointer" },
    ReadConsoleW: {
      parameters: ["pointer", "buffer", "u32", "buffer", "pointer"],
      result: "i32",
      nonblocking: true,
    },
  }).symbols;
  // It holds back the first half of a character until the second arrives.
  const decoder = new TextDecoder("utf-16le", { ignoreBOM: true });
  return async (buffer) => {
    const units = new Uint16Array(Math.min(MAX_UNITS, Math.floor(buffer.length / 3) - 1));
    const count = new Uint32Array(1);
    let text = "";
    while (!text) {
      if (!await ReadConsoleW(GetStdHandle(STD_INPUT_HANDLE), units, units.length, count, null)) {
        return null;
      }
      // A line of Ctrl-Z is how Windows ends the input. Ctrl-C makes a read return nothing.
      if (units[0] === CTRL_Z && units[count[0] - 1] === 0x0a) return null;
      text = decoder.decode(units.subarray(0, count[0]), { stream: true });
    }
    return new TextEncoder().encodeInto(text, buffer).written;
  };
}

function chooseReader(): Read {
  const isWindowsConsole = isWindows && Deno.stdin.isTerminal();
  return isWindowsConsole && isGranted({ name: "ffi" })
    ? windowsConsoleReader()
    : (buffer) => Deno.stdin.read(buffer);
}

let reader: Read | undefined;

/** Reads from stdin as `Deno.stdin.read` does, and gives UTF-8 from any terminal. */
export function readStandardInput(buffer: Uint8Array): Promise<number | null> {
  return (reader ??= chooseReader())(buffer);
}

/** Whether a person can see a prompt and answer it. */
export function isAtTerminal(): boolean {
  return Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
}
