interface Core {
  eventLoopHasMoreWork(): boolean;
}

const deno = Deno as unknown as Record<symbol, { core: Core }> & { internal: symbol };

/** Whether a timer, a server or any other operation would keep a plain program running. */
export function hasPendingWork(): boolean {
  return deno[deno.internal].core.eventLoopHasMoreWork();
}
