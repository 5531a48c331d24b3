#!/usr/bin/env node
// The npm package's command. It runs under Node, and starts irt in the Deno that npm installed.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";

const ROOT = path.dirname(path.dirname(fileURLToPath(import.meta.url)));

/** Takes the program from Deno's package for this system, so that no install script has to run. */
function findDeno() {
  const { platform, arch } = process;
  const name = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  try {
    const deno = createRequire(import.meta.url).resolve("deno/package.json");
    const manifest = createRequire(deno).resolve(`${name}/package.json`);
    return path.join(path.dirname(manifest), platform === "win32" ? "deno.exe" : "deno");
  } catch {
    if (platform === "linux" && !process.report.getReport().header.glibcVersionRuntime) {
      throw new Error(
        "Deno needs glibc, and this system has another C library, as Alpine does. " +
          "Use an image such as node:22-slim",
      );
    }
    throw new Error(`${name} is not installed. Install irt again, with optional dependencies`);
  }
}

/** A container's user may have no home folder, or one that is not theirs. */
function writableHome() {
  try {
    fs.accessSync(os.homedir(), fs.constants.W_OK);
    return os.homedir();
  } catch {
    return undefined;
  }
}

/** A folder of this user's alone. Anyone may have made one of its name first. */
function temporaryFolder() {
  const folder = path.join(os.tmpdir(), `irt-cache-${process.getuid?.() ?? ""}`);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const info = fs.lstatSync(folder);
  if (info.isDirectory() && info.uid === (process.getuid?.() ?? info.uid)) return folder;
  throw new Error(`${folder} is not yours. Set XDG_CACHE_HOME to a folder that is`);
}

function cacheFolder() {
  const { XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (path.isAbsolute(XDG_CACHE_HOME)) return path.join(XDG_CACHE_HOME, "irt");
  if (process.platform === "win32" && LOCALAPPDATA) return path.join(LOCALAPPDATA, "irt", "cache");
  const home = writableHome();
  if (!home) return temporaryFolder();
  return path.join(home, process.platform === "darwin" ? "Library/Caches" : ".cache", "irt");
}

/** Deno strips no types under node_modules, so the source is reached through a link outside it. */
function linkToSource() {
  const name = `source-${createHash("sha256").update(ROOT).digest("hex").slice(0, 16)}`;
  const link = path.join(cacheFolder(), name);
  try {
    fs.mkdirSync(path.dirname(link), { recursive: true, mode: 0o700 });
    fs.symlinkSync(ROOT, link, "junction");
  } catch (error) {
    if (error.code !== "EEXIST") {
      throw new Error(`cannot write ${link} (${error.code}). Set XDG_CACHE_HOME to another folder`);
    }
  }
  return link;
}

function programArguments() {
  const bundled = path.join(ROOT, "lib", "cli.js");
  if (fs.existsSync(bundled)) return ["--no-config", bundled];
  const source = linkToSource();
  const config = path.join(source, "deno.json");
  return ["--config", config, "--frozen-lockfile", path.join(source, "cli.ts")];
}

function requireWorkingFolder() {
  try {
    process.cwd();
  } catch {
    throw new Error("The working folder has been deleted. Change to one that exists");
  }
}

function fail(error) {
  console.error(`irt: ${error.message}`);
  process.exit(1);
}

try {
  requireWorkingFolder();
  const args = ["run", "--quiet", "--allow-all", ...programArguments(), ...process.argv.slice(2)];
  const env = { DENO_NO_UPDATE_CHECK: "1", ...process.env };
  // Deno does not start without a place for its own cache.
  if (!writableHome()) env.DENO_DIR ||= path.join(cacheFolder(), "deno");
  const child = spawn(findDeno(), args, { env, stdio: "inherit" }).on("error", fail);
  child.on("exit", (code, signal) => process.exit(code ?? 128 + os.constants.signals[signal]));
  // A terminal sends Ctrl-C to both processes, and irt must not take one for two.
  const isAtTerminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  process.on("SIGINT", () => isAtTerminal || child.kill("SIGINT"));
  for (const signal of ["SIGHUP", "SIGTERM"]) process.on(signal, () => child.kill(signal));
} catch (error) {
  fail(error);
}
