import { activeHandles, hasPendingWork, type NodeHandle } from "../../shared/deno/runtime.ts";
import { denoServers } from "./own_servers.ts";

/** The real time that input or output gets before virtual time moves on without it. */
export const IO_GRACE_MS = 1000;

/** The bytes that each connection had carried when it was last seen to change, and when that was. */
const traffic = new WeakMap<NodeHandle, { bytes: number; at: number }>();

/** A server only waits for others, and a connection that has long been silent is merely open. */
function isIdle(handle: NodeHandle): boolean {
  if (handle.listening || handle.server) return true;
  const bytes = (handle.bytesRead ?? 0) + (handle.bytesWritten ?? 0);
  if (traffic.get(handle)?.bytes !== bytes) traffic.set(handle, { bytes, at: Date.now() });
  return Date.now() - traffic.get(handle)!.at >= IO_GRACE_MS;
}

/** Whether the event loop waits for anything besides idle servers and connections. */
export function hasPendingIo(): boolean {
  if (!hasPendingWork()) return false;
  const idle = [
    ...[...denoServers].filter(({ isReferenced }) => isReferenced),
    ...activeHandles().filter(isIdle).flatMap(({ _handle }) => _handle?.hasRef?.() ? _handle : []),
  ];
  for (const each of idle) each.unref();
  const isPending = hasPendingWork();
  for (const each of idle) each.ref();
  return isPending;
}
