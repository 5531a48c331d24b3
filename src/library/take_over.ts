import type { Evaluator } from "../evaluator/evaluator.ts";
import { installGlobals, protectBuiltIns } from "../evaluator/globals.ts";

// What the line editor turns on: bracketed paste, and a hidden cursor while it draws.
const RESET_MODES = new TextEncoder().encode("\x1b[?2004l\x1b[?25h\n");

/** Runs `change`, and returns the function that undoes what it did to these objects' properties. */
function undoable(targets: object[], change: () => void): () => void {
  const before = targets.map((target) => Object.getOwnPropertyDescriptors(target));
  change();
  const changes = targets.flatMap((target, at) =>
    Object.entries(Object.getOwnPropertyDescriptors(target)).flatMap(([key, { value, get }]) => {
      const old: PropertyDescriptor | undefined = before[at][key];
      return old && Object.is(old.value, value) && old.get === get ? [] : [{ target, key, old }];
    })
  );
  return () => {
    for (const { target, key, old } of changes) {
      if (old) Object.defineProperty(target, key, old);
      else Reflect.deleteProperty(target, key);
    }
  };
}

/** Makes this thread an evaluator, and returns the function that leaves it as it was. */
export function takeOver(evaluator: Evaluator): () => void {
  const listeners = new AbortController();
  const { signal } = listeners;
  const { stdin, stdout, stderr } = Deno;
  const writeSync = stdout.writeSync.bind(stdout);
  const changed = [globalThis, console, stdout, stderr, Error, Function.prototype];
  const undo = undoable(changed, () => installGlobals(evaluator));
  protectBuiltIns(evaluator);
  evaluator.lateErrors.install(signal);
  // The program may exit while the user is typing.
  addEventListener("unload", () => {
    if (!stdin.isTerminal() || !stdout.isTerminal()) return;
    writeSync(RESET_MODES);
    stdin.setRaw(false);
  }, { signal });
  return () => {
    listeners.abort();
    undo();
  };
}
