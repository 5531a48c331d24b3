/** Whether this process has a permission. Asking never prompts the user. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}

/** An environment variable, if it is set and the process may read it. */
export function readVariable(name: string): string | undefined {
  return isGranted({ name: "env", variable: name }) ? Deno.env.get(name) : undefined;
}

/** Whether this process may read a path. */
export function mayRead(path: string): boolean {
  return isGranted({ name: "read", path });
}
