// Watches the calls of one module, and sends the host those that could become its tests.
import { AsyncLocalStorage } from "node:async_hooks";
import { orUndefined } from "../../shared/base/errors.ts";
import { types } from "../../shared/deno/native_types.ts";
import type { ProbeEvent, WatchedCall } from "../../shared/protocol/probes.ts";
import { shield, shielded } from "../../shared/shield/shield.ts";
import { toTree } from "../../shared/value/to_tree.ts";
import type { Tree } from "../../shared/value/tree.ts";
import { errorToSave } from "../actions/values.ts";
import type { Evaluator } from "../evaluator.ts";
import { loadListeners } from "../modules/load_listeners.ts";
import type { ModuleExports } from "../modules/module_exports.ts";
import { hideInValue } from "../../shared/secrets/saved_values.ts";
import { obstacleIn } from "./passive_values.ts";
import { branchListener } from "./probes.ts";
import { type Invoked, watchExports } from "./watch_exports.ts";

/** The calls that have brought an instance to its present state, or why they are not known. */
type History = { name: string } & ({ calls: WatchedCall[]; state?: string } | { lost: string });

type Outcome = { value: unknown } | { thrown: unknown };

/** A call that has begun. */
interface Open {
  invoked: Invoked;
  before: Tree[];
  obstacle?: string;
  branches: Set<number>;
  isOver: boolean;
}

/** How many examples are kept for each branch, in case the smallest does not replay. */
const EXAMPLES_PER_BRANCH = 3;
const MAX_HISTORY = 12;
const { stringify } = JSON;

function treeOf(value: unknown): Tree | undefined {
  return obstacleIn(value, "result") ? undefined : orUndefined(() => toTree(value).tree);
}

/** One call of each kind is kept even if it takes no new branch, since `f(0)` tests little. */
function kindOf(value: unknown): string {
  const isEmptyList = !types.isProxy(value) && Array.isArray(value) && value.length === 0;
  return !value || isEmptyList ? "empty" : "value";
}

/** An argument is code, where no reference or pattern can stand in for a secret. */
function holdsSecret({ args }: WatchedCall): boolean {
  return args.some(({ before }) => stringify(hideInValue(before).tree) !== stringify(before));
}

class CallWatcher {
  readonly #current = new AsyncLocalStorage<Open>();
  readonly #histories = new WeakMap<object, History>();
  /** For each branch, the smallest examples that were sent. This bounds what is sent and kept. */
  readonly #smallest = new Map<string, { size: number; text: string }[]>();
  readonly #reported = new Set<string>();
  readonly #watched: ReturnType<typeof watchExports>;

  constructor(private readonly evaluator: Evaluator, exports: ModuleExports) {
    this.#watched = watchExports(exports, (invoked) => this.#watch(invoked));
    const { add } = Set.prototype, { apply } = Reflect;
    branchListener.onBranch = (branch): void => {
      const open = this.#current.getStore();
      if (open) apply(add, open.branches, [branch]);
    };
  }

  stop(): void {
    this.#watched.restore();
    branchListener.onBranch = undefined;
  }

  #watch(invoked: Invoked): unknown {
    // What the module asks of itself is part of the outer call.
    if (this.#current.getStore()?.isOver === false) return invoked.run();
    const open = shielded(() => this.#begin(invoked));
    const end = shield((outcome: Outcome, isAwaited: boolean) => {
      // Whatever irt's own reading calls counts as nested.
      this.#current.run(open, () => this.#end(open, outcome, isAwaited));
      open.isOver = true;
    });
    const fail = (thrown: unknown, isAwaited = true): never => {
      end({ thrown }, isAwaited);
      throw thrown;
    };
    let value: unknown;
    try {
      value = this.#current.run(open, invoked.run);
    } catch (thrown) {
      fail(thrown, false);
    }
    // A new promise is returned, so that a rejection which nobody handles stays unhandled.
    if (types.isPromise(value) && value.constructor === Promise && !Object.keys(value).length) {
      return value.then((settled) => (end({ value: settled }, true), settled), fail);
    }
    end({ value }, false);
    return value;
  }

  #begin(invoked: Invoked): Open {
    const found = obstacleIn(invoked.args, "argument");
    const before = found ? undefined : orUndefined(() => toTree(invoked.args).tree as Tree[]);
    const obstacle = before ? undefined : `an argument is ${found ?? "not readable"}`;
    return { invoked, before: before ?? [], obstacle, branches: new Set(), isOver: false };
  }

  #end(open: Open, outcome: Outcome, isAwaited: boolean): void {
    const { invoked: { path, isNew, instance }, before } = open;
    const history: History = !instance
      ? { calls: [], name: "" }
      : this.#histories.get(instance) ?? { lost: "no watched call made its instance", name: "" };
    const name = [history.name, ...path].filter(Boolean).join(".");
    const kind = "value" in outcome ? kindOf(outcome.value) : "error";
    const branches = [`${name} ${kind}`, ...[...open.branches].map(String)];
    const args = before.map((tree) => ({ before: tree }));
    const call: WatchedCall = { path, isNew, isAwaited, args };
    const earlier = "calls" in history ? history.calls : [];
    const calls = [...earlier, call];
    let obstacle = open.obstacle ?? ("lost" in history ? history.lost : undefined);
    const made = "value" in outcome && !instance && this.#isInstance(outcome.value) &&
      outcome.value;
    // An error is always read, since a later call on the instance must expect it.
    const isWanted = !obstacle && this.#claim(calls, branches);
    if (!obstacle && (isWanted || (instance && "thrown" in outcome))) {
      obstacle = calls.some(holdsSecret)
        ? "an argument holds a secret"
        : this.#readOutcome(call, open, outcome, Boolean(made));
    }
    if (obstacle) this.#leaveOut(name, obstacle, branches);
    else if (isWanted) {
      const size = stringify(calls.map(({ args }) => args.map(({ before }) => before))).length;
      this.#send({ type: "example", calls, branches, size });
    }
    const subject = made || instance;
    if (!subject || "lost" in history) return;
    const state = stringify(treeOf(subject));
    // A call that changed nothing need not be repeated before the next.
    if (!made && state !== undefined && state === history.state) return;
    const lost = open.obstacle
      ? `in an earlier call on its instance, ${open.obstacle}`
      : calls.length > MAX_HISTORY && `its instance has had over ${MAX_HISTORY} calls`;
    const own = history.name || name;
    this.#histories.set(subject, lost ? { lost, name: own } : { calls, name: own, state });
  }

  #isInstance(value: unknown): value is object {
    return Object(value) === value && !types.isProxy(value) &&
      this.#watched.prototypes.has(Object.getPrototypeOf(value));
  }

  /** Enters the calls among the smallest of each branch. Returns whether they got a place. */
  #claim(calls: WatchedCall[], branches: string[]): boolean {
    const text = stringify(calls.map(({ path, args }) => [path, args.map(({ before }) => before)]));
    const entry = { size: text.length, text };
    return branches.filter((branch) => {
      const kept = this.#smallest.get(branch) ?? [];
      const hasRoom = entry.size < (kept[EXAMPLES_PER_BRANCH - 1]?.size ?? Infinity);
      if (!hasRoom || kept.some((other) => other.text === text)) return false;
      const sorted = [...kept, entry].sort((a, b) => a.size - b.size);
      return this.#smallest.set(branch, sorted.slice(0, EXAMPLES_PER_BRANCH));
    }).length > 0;
  }

  /** Fills in a call's result or error, and its changed arguments. Returns why not, if it cannot. */
  #readOutcome(call: WatchedCall, { invoked }: Open, outcome: Outcome, makesInstance: boolean) {
    let isUnreadable = false;
    call.args.forEach((argument, at) => {
      const after = treeOf(invoked.args[at]);
      isUnreadable ||= after === undefined;
      const isChanged = after !== undefined && stringify(after) !== stringify(argument.before);
      if (isChanged) argument.after = hideInValue(after).tree;
    });
    if ("thrown" in outcome) {
      const error = orUndefined(() => errorToSave(outcome.thrown, this.evaluator.file.scope));
      if (!error || error instanceof Promise) return "its error cannot be saved";
      return void (call.error = { thrown: error.thrown, details: error.details });
    }
    if (isUnreadable) return "it changed an argument into a value that cannot be saved";
    const left = outcome.value === undefined ? treeOf(invoked.instance) : undefined;
    if (invoked.instance && left !== undefined) call.instance = hideInValue(left).tree;
    const tree = treeOf(outcome.value);
    if (tree !== undefined) return void (call.result = hideInValue(tree).tree);
    if (makesInstance || outcome.value === invoked.instance) return undefined;
    const obstacle = obstacleIn(outcome.value, "result") ?? "not a value that can be saved";
    return `its result is ${obstacle}`;
  }

  #leaveOut(name: string, reason: string, branches: string[]): void {
    const keys = branches.map((branch) => `${name} ${reason} ${branch}`);
    if (keys.every((key) => this.#reported.has(key))) return;
    for (const key of keys) this.#reported.add(key);
    this.#send({ type: "leftOut", name, reason, branches });
  }

  #send(seen: ProbeEvent): void {
    this.evaluator.channel.send({ type: "probe", seen });
  }
}

let stopWatching: (() => void) | undefined;

/** Watches the module at a URL, from now or from when it loads. With no URL, stops watching. */
export function watchCalls(evaluator: Evaluator, url: string | undefined): void {
  stopWatching = void stopWatching?.();
  if (!url) return;
  let watcher: CallWatcher | undefined;
  const listener = {
    loaded(id: string, exports: ModuleExports | undefined): void {
      if (id === url && exports) watcher ??= new CallWatcher(evaluator, exports);
    },
  };
  loadListeners.add(listener);
  listener.loaded(url, evaluator.loader.registry.exportsAt(url));
  stopWatching = (): void => {
    loadListeners.delete(listener);
    watcher?.stop();
  };
}
