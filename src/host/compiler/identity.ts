import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { sha256 } from "../os/cache.ts";

const FOLDERS = [
  "host/compiler/",
  "host/compiler/modules/",
  "host/compiler/syntax/",
  "shared/code/",
  "shared/base/",
];
/** The build puts a hash of the source here, since an upgrade keeps the bundle's path. */
const BUILD_HASH = "";
let identity: Promise<string> | undefined;

function describeCompiler(): string {
  if (BUILD_HASH || !OWN_CODE.startsWith("file:")) return BUILD_HASH || import.meta.url;
  return FOLDERS.map((name) => new URL(name, OWN_CODE)).flatMap((folder) =>
    [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile).map(({ name }) => name)
      .sort().map((file) => Deno.readTextFileSync(new URL(file, folder)))
  ).join("\0");
}

/** A cache key for this version of the compiler: a hash of its source, or of its address. */
export function compilerIdentity(): Promise<string> {
  return identity ??= sha256(Deno.version.deno + describeCompiler());
}
