import { createHash } from "node:crypto";
import { join } from "../base/paths.ts";
import { entriesIn } from "../base/files.ts";

const METADATA = "\n// denoCacheMetadata=";
const MAX_REDIRECTS = 10;

/** The folder of a package in Deno's npm cache: the newest version that starts as `range` does. */
export function findCachedPackage(name: string, range = ""): string | undefined {
  const npm = join(denoDir(), "npm");
  const copies = subfolders(npm).flatMap((registry) => {
    const folder = join(npm, registry, name);
    return subfolders(folder).map((version) => ({ version, path: join(folder, version) }));
  }).sort((a, b) => b.version.localeCompare(a.version, "en", { numeric: true }));
  const fixedParts = range.startsWith("^") ? 1 : range.startsWith("~") ? 2 : 3;
  const wanted = (range.match(/\d+/g) ?? []).slice(0, fixedParts);
  return copies.find(({ version }) => {
    const parts = version.split(/\D/);
    return wanted.every((part, index) => parts[index] === part);
  })?.path;
}

/** A remote module as Deno downloaded it, after redirects. Nothing is fetched. */
export function readCachedModule(url: URL): { url: URL; text: string } | undefined {
  for (let redirects = 0; redirects < MAX_REDIRECTS; redirects++) {
    const host = url.port ? `${url.hostname}_PORT${url.port}` : url.hostname;
    const name = createHash("sha256").update(url.pathname + url.search).digest("hex");
    try {
      const path = join(denoDir(), "remote", url.protocol.slice(0, -1), host, name);
      const stored = Deno.readTextFileSync(path);
      const end = stored.lastIndexOf(METADATA);
      const { headers } = JSON.parse(stored.slice(end + METADATA.length));
      if (!headers.location) return { url, text: stored.slice(0, end) };
      url = new URL(headers.location, url);
    } catch {
      return undefined;
    }
  }
}

function denoDir(): string {
  const { env, build } = Deno;
  const home = env.get("HOME") ?? "";
  const systemCache = build.os === "windows"
    ? env.get("LOCALAPPDATA") ?? ""
    : join(home, build.os === "darwin" ? "Library/Caches" : ".cache");
  return env.get("DENO_DIR") || join(env.get("XDG_CACHE_HOME") || systemCache, "deno");
}

function subfolders(path: string): string[] {
  return entriesIn(path).filter((entry) => entry.isDirectory).map(({ name }) => name);
}
