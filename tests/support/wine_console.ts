// Runs a program on the streams of this process's console. Windows gives them to a program that is
// started with none, and Wine 8 does not.
import { exitStatusOf, kernel, startProcess, wide } from "./win32.ts";

const [READ_AND_WRITE, SHARED, OPEN_EXISTING] = [0xc0000000, 3, 3];
const streams = ["CONIN$", "CONOUT$", "CONOUT$"].map((name) =>
  kernel.CreateFileW(wide(name), READ_AND_WRITE, SHARED, null, OPEN_EXISTING, 0, null)
);
Deno.addSignalListener("SIGINT", () => {});
const { handle } = startProcess(Deno.args, { streams });
Deno.exit(await exitStatusOf(handle));
