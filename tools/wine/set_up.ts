// Makes a Windows that deno.exe runs in, from Debian's Wine and npm's Deno.
import { existsSync, globSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { ENTRY_POINTS } from "../../src/shared/base/entry_points.ts";
import { UserError } from "../../src/shared/base/errors.ts";
import { ROOT, run, scratchFolder } from "../build/run.ts";

const WINE = "/usr/lib/wine/wine64";
const SERVER = "/usr/lib/wine/wineserver";
const LINKER = "/usr/bin/x86_64-w64-mingw32-ld";
const LIMIT_MINUTES = 12;
const DEBIAN_PACKAGES = ["wine", "wine64", "binutils-mingw-w64-x86-64"];

/** The Windows machine. It is kept for the next run, and safe to delete. */
const PREFIX = join(tmpdir(), `irt-wine-${Deno.version.deno}`);
export const DRIVE_C = join(PREFIX, "drive_c");

const ENV = {
  WINEPREFIX: PREFIX,
  WINEDEBUG: "-all",
  // Or Wine would offer to download .NET and a browser.
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  // Wine reads file names in the locale's encoding.
  LC_ALL: "C.UTF-8",
  DENO_DIR: "C:\\deno\\cache",
  DENO_NO_UPDATE_CHECK: "1",
  IRT_TEST_WINE: "1",
};

/** What a path on Linux is called under Wine. */
export function windowsPath(path: string): string {
  const named = path.startsWith(DRIVE_C) ? `C:/${relative(DRIVE_C, path)}` : `Z:${path}`;
  return named.replaceAll("/", "\\");
}

/** Wine's services outlive the command that starts them, and would hold its pipes open. */
async function runDetached(program: string, ...args: string[]): Promise<boolean> {
  const streams = { stdin: "null", stdout: "null", stderr: "null" } as const;
  return (await new Deno.Command(program, { args, env: ENV, ...streams }).spawn().status).success;
}

async function installWine(): Promise<void> {
  if ([WINE, SERVER, LINKER].every(existsSync)) return;
  if (Deno.uid() !== 0 || !existsSync("/usr/bin/apt-get")) {
    throw new UserError(`Wine is missing: sudo apt-get install ${DEBIAN_PACKAGES.join(" ")}`);
  }
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  await run(["apt-get", "update", "-qq"], { env });
  await run(["apt-get", "install", "-qqy", "--no-install-recommends", ...DEBIAN_PACKAGES], { env });
}

/** Wine 8 lacks the library that Rust takes random bytes from. This one forwards to an older call. */
async function addRandomLibrary(): Promise<void> {
  using scratch = scratchFolder();
  const exports = join(scratch.path, "exports.def");
  Deno.writeTextFileSync(exports, "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n");
  const library = join(DRIVE_C, "windows/system32/bcryptprimitives.dll");
  await run([LINKER, "--shared", "--entry=0", "-o", library, exports]);
}

/** V8 dies in Wine 8's `VirtualAlloc2`. Under another name it is not found, and V8 does without. */
async function addDeno(): Promise<void> {
  using scratch = scratchFolder();
  const options = { cwd: scratch.path };
  const tarball = await run(["npm", "pack", "-s", `@deno/win32-x64@${Deno.version.deno}`], options);
  await run(["tar", "-xzf", tarball.trim()], options);
  const program = readFileSync(join(scratch.path, "package/deno.exe"));
  const at = program.indexOf("VirtualAlloc2\0");
  if (at >= 0) program.write("VirtualAllocX", at);
  Deno.mkdirSync(join(DRIVE_C, "deno"), { recursive: true });
  Deno.writeFileSync(join(DRIVE_C, "deno/deno.exe"), program);
}

/** Caches the Windows builds of the packages, so that nothing under Wine needs the network. */
async function cachePackages(): Promise<void> {
  const install = (...args: string[]): Promise<string> =>
    run([Deno.execPath(), "install", "--os=win32", "--arch=x64", ...args], {
      cwd: ROOT,
      env: { DENO_DIR: join(DRIVE_C, "deno/cache") },
    });
  const program = Object.values(ENTRY_POINTS);
  const tests = globSync("tests/**/*_test.ts", { cwd: ROOT });
  await install("--frozen", "--entrypoint", ...program, ...tests);
  // A program that imports the library has no lock file, and so reads the lists of versions.
  await install("--no-config", "--no-lock", "--node-modules-dir=none", "--entrypoint", ...program);
}

/** A running Wine. Disposing of it ends every program in it. */
export interface Wine extends AsyncDisposable {
  /** Runs deno.exe in the checkout, and gives its exit status. */
  deno(args: string[], env: Record<string, string>): Promise<number>;
}

/** Starts Wine, after installing whatever it lacks. */
export async function startWine(): Promise<Wine> {
  await installWine();
  const finished = join(PREFIX, "finished");
  Deno.mkdirSync(PREFIX, { recursive: true, mode: 0o700 });
  // Two runs take turns, since each ends by stopping Wine.
  const turn = Deno.openSync(join(PREFIX, "lock"), { write: true, create: true });
  await turn.lock(true);
  const stop = (): Promise<boolean> => runDetached(SERVER, "--kill");
  // A program that Wine is stopped under exits with 0, which must not read as a pass.
  const cut = new AbortController();
  const cutShort = (why: string): void => {
    cut.abort(new UserError(`Wine was stopped ${why}`));
    stop();
  };
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => cutShort(`by ${signal}`));
  }
  setTimeout(() => cutShort(`after ${LIMIT_MINUTES} minutes`), LIMIT_MINUTES * 60_000).unref();
  await runDetached(SERVER, "--persistent=30");
  if (!await runDetached(WINE, "wineboot")) throw new UserError(`Wine did not start in ${PREFIX}`);
  if (!existsSync(finished)) {
    await runDetached(WINE, "winecfg", "-v", "win10");
    await Promise.all([addRandomLibrary(), addDeno()]);
    Deno.writeTextFileSync(finished, "");
  }
  await cachePackages();
  return {
    async deno(args, more): Promise<number> {
      const env = { ...ENV, ...more };
      const options = { args: ["C:\\deno\\deno.exe", ...args], cwd: ROOT, env };
      cut.signal.throwIfAborted();
      const { code } = await new Deno.Command(WINE, { ...options, stdin: "null" }).spawn().status;
      cut.signal.throwIfAborted();
      return code;
    },
    [Symbol.asyncDispose]: () => stop().then(() => turn.close()),
  };
}
