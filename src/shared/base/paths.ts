// Loading node:path would slow the start of both processes, so the few POSIX rules are spelled out
// here and tested against it. Windows, with its drives and shares, gets the real thing.
import { readVariable } from "./permissions.ts";
import { escapeControls } from "./text.ts";

export const isWindows: boolean = Deno.build.os === "windows";
const windows = isWindows &&
  { path: process.getBuiltinModule("node:path"), url: process.getBuiltinModule("node:url") };

/** What separates the folders of a path. */
export const SEPARATOR: string = isWindows ? "\\" : "/";

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "" || segment === ".") continue;
    if (segment !== "..") segments.push(segment);
    else if (segments.length > 0 && segments.at(-1) !== "..") segments.pop();
    else if (!path.startsWith("/")) segments.push("..");
  }
  return segments;
}

/** Whether the path is absolute. */
export function isAbsolute(path: string): boolean {
  return windows ? windows.path.isAbsolute(path) : path.startsWith("/");
}

/** The absolute path reached by following each part in turn from the working directory. */
export function resolve(...parts: string[]): string {
  if (windows) return windows.path.resolve(...parts);
  const root = parts.findLastIndex(isAbsolute);
  const chain = root < 0 ? [Deno.cwd(), ...parts] : parts.slice(root);
  return `/${segmentsOf(chain.join("/")).join("/")}`;
}

/** The parts as one normalised path. */
export function join(...parts: string[]): string {
  if (windows) return windows.path.join(...parts);
  const path = parts.filter(Boolean).join("/");
  const body = segmentsOf(path).join("/");
  const end = path.endsWith("/") ? "/" : "";
  if (isAbsolute(path)) return body ? `/${body}${end}` : "/";
  return (body || ".") + end;
}

/** The folder that holds the path. */
export function dirname(path: string): string {
  if (windows) return windows.path.dirname(path);
  const slash = path.replace(/\/+$/, "").lastIndexOf("/");
  if (slash > 0) return path.slice(0, slash);
  return isAbsolute(path) ? "/" : ".";
}

/** The last name in the path. */
export function basename(path: string): string {
  return windows ? windows.path.basename(path) : path.split("/").findLast(Boolean) ?? "";
}

/** The relative path from one path to another; empty when they are the same. */
export function relative(from: string, to: string): string {
  if (windows) return windows.path.relative(from, to);
  const start = segmentsOf(resolve(from));
  const end = segmentsOf(resolve(to));
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).fill(".."), ...end.slice(shared)].join("/");
}

/** The relative path by which code in a folder names a file, such as `./lib/cart.ts`. */
export function relativeSpecifier(folder: string, path: string): string {
  const way = relative(folder, path);
  // On Windows no relative path leads to another drive.
  return isAbsolute(way) ? way : way.replaceAll(SEPARATOR, "/").replace(/^(?!\.\.\/)/, "./");
}

/** The `file:` URL of a path, spelled as Deno spells a module's. A final slash is kept. */
export function toFileUrl(path: string): string {
  if (windows) return windows.url.pathToFileURL(path).href;
  const absolute = resolve(path);
  const end = path.endsWith("/") && absolute !== "/" ? "/" : "";
  return new URL(`file://${absolute.replace(/[%\\?#\s\p{Cc}]/gu, encodeURIComponent)}${end}`).href;
}

/** The path of a `file:` URL, without its query. */
export function fromFileUrl(url: string | URL): string {
  if (windows) return windows.url.fileURLToPath(url);
  const { protocol, pathname } = new URL(url);
  if (protocol !== "file:") throw new TypeError(`Cannot make a path of ${url}: not a file URL`);
  return decodeURIComponent(pathname.replace(/%(?![0-9a-f]{2})/gi, "%25"));
}

/** Whether a path is a folder or lies below it. Links are not followed. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(SEPARATOR)[0] !== ".." && !isAbsolute(way);
}

/** The path as a user would write it: relative to the working directory when below it. */
export function displayPath(path: string): string {
  try {
    return isInside(Deno.cwd(), path) ? relative(Deno.cwd(), path) || "." : resolve(path);
  } catch {
    return path; // The working directory has been removed.
  }
}

type System = "linux" | "mac" | "windows";

const variable = (name: string): string | undefined => readVariable(name) || undefined;

/** The user's home folder, if there is one and the process may know it. */
export function homeDir(): string | undefined {
  return isWindows ? variable("USERPROFILE") ?? variable("HOME") : variable("HOME");
}

/** Replaces a leading `~` with the home folder. */
export function expandHome(path: string): string {
  if (path !== "~" && !path.startsWith("~/") && !path.startsWith(`~${SEPARATOR}`)) return path;
  const home = homeDir();
  return home ? join(home, path.slice(1)) : path;
}

function ownFolder(xdgName: string, places: Record<System, string>): string | undefined {
  const xdg = variable(xdgName);
  if (xdg && isAbsolute(xdg)) return join(xdg, "irt");
  const appData = isWindows && variable("LOCALAPPDATA");
  if (appData) return join(appData, places.windows);
  const home = homeDir();
  if (!home) return undefined;
  if (isWindows) return join(home, "AppData/Local", places.windows);
  return join(home, Deno.build.os === "darwin" ? places.mac : places.linux);
}

/** Where irt keeps what it can make again. The folder may not exist yet. */
export function cacheDir(): string | undefined {
  const places = { linux: ".cache/irt", mac: "Library/Caches/irt", windows: "irt/cache" };
  return ownFolder("XDG_CACHE_HOME", places);
}

/** Where irt keeps what must outlive a crash. The folder may not exist yet. */
export function stateDir(): string | undefined {
  return ownFolder("XDG_STATE_HOME", {
    linux: ".local/state/irt",
    mac: "Library/Application Support/irt",
    windows: "irt/state",
  });
}

export function isMarkdown(path: string): boolean {
  return /\.(md|markdown|mdx)$/i.test(path);
}

/** A file as messages name it. What is no absolute path, such as a URL, stays as it is. */
export function shownPath(file: string): string {
  return escapeControls(isAbsolute(file) ? displayPath(file) : file);
}

/** A folder, and each one above it. */
export function foldersFrom(folder: string): string[] {
  const above = dirname(folder);
  return above === folder ? [folder] : [folder, ...foldersFrom(above)];
}

/** The folders in which programs are looked for. */
export function pathFolders(): string[] {
  return variable("PATH")?.split(isWindows ? ";" : ":").filter(Boolean) ?? [];
}
