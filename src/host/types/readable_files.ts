// The type service runs in the host, which may read everything. Its errors and completions quote
// files, so it reads only what the user's code may read.
import { isInside, toFileUrl } from "../../shared/base/paths.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { statOf } from "../../shared/base/files.ts";

/** The paths that restricted code may and may not read. `true` stands for all of them. */
export interface ReadPermission {
  granted: true | string[];
  denied: true | string[];
}

let permission: ReadPermission | undefined;

/** Sets the permission for this thread. Without one, every file may be read. */
export function setReadPermission(next: ReadPermission | undefined): void {
  permission = next;
}

function covers(paths: true | string[], path: string): boolean {
  return paths === true || paths.some((folder) => isInside(folder, path));
}

/** Whether the user's code may read a path. As in Deno, installed packages need no grant. */
export function mayRead(path: string): boolean {
  if (!permission) return true;
  return !covers(permission.denied, path) &&
    (covers(permission.granted, path) || isPackageUrl(toFileUrl(path)));
}

/** Whether a path may be read, and is not a folder, or a device or a pipe, which never ends. */
export function isReadableFile(path: string): boolean {
  return mayRead(path) && statOf(path)?.isFile === true;
}
