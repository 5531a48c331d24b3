// The calls of Windows that its pseudo-console needs.
// A handle is a u64 here. So that several may wait at once, the calls that block are off the thread.
export const kernel = Deno.dlopen("kernel32.dll", {
  CreatePipe: { parameters: ["buffer", "buffer", "pointer", "u32"], result: "i32" },
  CreatePseudoConsole: { parameters: ["u32", "u64", "u64", "u32", "buffer"], result: "i32" },
  ResizePseudoConsole: { parameters: ["u64", "u32"], result: "i32" },
  ClosePseudoConsole: { parameters: ["u64"], result: "i32", nonblocking: true },
  InitializeProcThreadAttributeList: {
    parameters: ["buffer", "u32", "u32", "buffer"],
    result: "i32",
  },
  UpdateProcThreadAttribute: {
    parameters: ["buffer", "u32", "u64", "u64", "u64", "pointer", "pointer"],
    result: "i32",
  },
  CreateProcessW: {
    parameters: [
      "pointer",
      "buffer",
      "pointer",
      "pointer",
      "i32",
      "u32",
      "buffer",
      "buffer",
      "buffer",
      "buffer",
    ],
    result: "i32",
  },
  WaitForSingleObject: { parameters: ["u64", "u32"], result: "i32", nonblocking: true },
  GetExitCodeProcess: { parameters: ["u64", "buffer"], result: "i32" },
  TerminateProcess: { parameters: ["u64", "u32"], result: "i32" },
  ReadFile: {
    parameters: ["u64", "buffer", "u32", "buffer", "pointer"],
    result: "i32",
    nonblocking: true,
  },
  WriteFile: {
    parameters: ["u64", "buffer", "u32", "buffer", "pointer"],
    result: "i32",
    nonblocking: true,
  },
  CreateFileW: {
    parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"],
    result: "u64",
  },
  CloseHandle: { parameters: ["u64"], result: "i32" },
}).symbols;

const PSEUDOCONSOLE_ATTRIBUTE = 0x20016n;
const EXTENDED_START_WITH_UNICODE_ENVIRONMENT = 0x80400;
const USE_STD_HANDLES = 0x100;
const FOREVER = 0xffffffff;

export function wide(text: string) {
  return Uint16Array.from(`${text}\0`.split(""), (unit) => unit.charCodeAt(0));
}

const quoted = (word: string) => `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, "$&$&")}"`;

export interface StartOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  console?: bigint;
  /** Without these, Windows gives the program those of its console. */
  streams?: bigint[];
}

export function startProcess(words: string[], options: StartOptions) {
  const { cwd = Deno.cwd(), env = Deno.env.toObject(), console, streams = [] } = options;
  const attributes = new Uint8Array(256);
  kernel.InitializeProcThreadAttributeList(attributes, 1, 0, BigUint64Array.of(256n));
  if (console) {
    kernel.UpdateProcThreadAttribute(
      attributes,
      0,
      PSEUDOCONSOLE_ATTRIBUTE,
      console,
      8n,
      null,
      null,
    );
  }
  const startup = new DataView(new ArrayBuffer(112)); // A STARTUPINFOEXW.
  startup.setUint32(0, startup.byteLength, true);
  startup.setUint32(60, USE_STD_HANDLES, true);
  streams.forEach((stream, index) => startup.setBigUint64(80 + 8 * index, stream, true));
  startup.setBigUint64(104, Deno.UnsafePointer.value(Deno.UnsafePointer.of(attributes)), true);
  const started = new BigUint64Array(3);
  const isStarted = kernel.CreateProcessW(
    null,
    wide(words.map(quoted).join(" ")),
    null,
    null,
    0,
    EXTENDED_START_WITH_UNICODE_ENVIRONMENT,
    wide(Object.entries(env).map(([name, value]) => `${name}=${value}\0`).join("")),
    wide(cwd),
    startup,
    started,
  );
  if (!isStarted) throw new Error(`Cannot start ${words[0]}`);
  kernel.CloseHandle(started[1]);
  // The list is returned so that it is not collected while Windows reads it.
  return { handle: started[0], pid: Number(started[2] & 0xffffffffn), attributes };
}

export async function exitStatusOf(process: bigint) {
  await kernel.WaitForSingleObject(process, FOREVER);
  const status = new Uint32Array(1);
  kernel.GetExitCodeProcess(process, status);
  return status[0];
}
