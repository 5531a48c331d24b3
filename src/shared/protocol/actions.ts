// An action is the part of a command that needs live values. Each is declared here once: what the
// host gives it, and the shape of its reply. Both sides take their types from this table.
import type { ProjectSetup } from "./modules.ts";
import { moduleCounts } from "../code/run_counts.ts";
import { isTree } from "../value/is_tree.ts";
import type { Tree } from "../value/tree.ts";
import { cpuProfile } from "./cpu_profile.ts";
import { docSubject, functionFacts } from "./functions.ts";
import { errorReport, site } from "./events.ts";
import { presented, type Unit } from "./requests.ts";
import {
  flag,
  type Infer,
  integer,
  listOf,
  nothing,
  number,
  optional,
  record,
  type Shape,
  tagged,
  text,
} from "./shape.ts";

/** How a value is spread over lines. */
export interface Layout {
  width?: number;
  /** `line` keeps it on one line; `tall` gives each member its own, with keys sorted. */
  form?: "line" | "tall";
}

/** What `profile` and `trace` run: one statement with a value, and the width to show that in. */
export interface Expression {
  unit: Unit;
  width: number;
}

/** Stands for the type of an action's options. The host is trusted, so they need no shape. */
function options<T>(): T {
  return undefined as T;
}

const word = ((data) => text(data) || number(data)) as Shape<string | number>;
const ending = { shown: optional(text), error: optional(errorReport) };

/** `notes` name what the test will not compare. */
const recording = { shadowed: listOf(text), notes: listOf(text) };
const errorToSave = record({ ...recording, thrown: text, details: optional(isTree) });

/** Every action. One without `options` takes none. */
export const ACTIONS = {
  // Printing
  inspected: { options: options<Layout>(), reply: listOf(text) },
  trees: { options: options<{ compares: boolean }>(), reply: listOf(isTree) },
  pageText: { options: options<Layout>(), reply: text },
  memberGroups: {
    options: options<{ ofScope: boolean }>(),
    reply: listOf(record({ heading: text, names: listOf(text) })),
  },
  table: { reply: presented },
  view: { reply: presented },

  // Recording
  snapshot: {
    reply: record({
      ...recording,
      tree: isTree,
      madeAt: optional(site),
      afterError: optional(flag),
    }),
  },
  failure: { reply: errorToSave },
  lastError: { reply: errorToSave },
  undo: { options: options<{ step: string }>(), reply: nothing },
  currentTime: { reply: record({ instant: text, zone: text, shadowed: listOf(text) }) },
  keepLast: { reply: nothing },
  enter: { reply: record({ scope: integer, label: text }) },

  // Editing and reading code
  editTarget: {
    reply: tagged({
      place: record({ file: text, line: optional(integer) }),
      function: record({ fn: functionFacts }),
      value: record({ tree: isTree, shadowed: listOf(text), obstacle: optional(text) }),
    }),
  },
  adoptEdited: {
    options: options<{ tree: Tree; width: number; setsLast: boolean }>(),
    reply: text,
  },
  functionFacts: { options: options<{ command: string }>(), reply: functionFacts },
  docSubject: { options: options<{ root?: string; member?: string }>(), reply: docSubject },
  variables: {
    reply: listOf(record({
      name: text,
      origin: optional(record({ specifier: text, from: text, exported: optional(text) })),
      isLocal: optional(flag),
    })),
  },

  // Arguments, and the system
  strings: { reply: listOf(text) },
  words: { reply: listOf(word) },
  workingDirectory: { reply: optional(text) },
  changeDirectory: { options: options<{ path: string }>(), reply: nothing },

  // The config's own code
  customCommand: { options: options<{ name: string; hasArguments: boolean }>(), reply: presented },
  runSessionHooks: { options: options<{ mode: string }>(), reply: nothing },

  // Modules
  newlyChangedModules: { reply: listOf(text) },
  refreshModules: {
    options: options<{ project: ProjectSetup }>(),
    reply: record({ changed: listOf(text), importers: integer, outdated: listOf(text) }),
  },
  isReusable: { options: options<{ cwd: string }>(), reply: flag },

  // Diagnosing
  coverage: { reply: listOf(moduleCounts) },
  profile: { options: options<Expression>(), reply: record({ ...ending, profile: cpuProfile }) },
  /** Starts sending the calls of the module at a URL. Without one, it stops. */
  watchCalls: { options: options<{ url?: string }>(), reply: nothing },
  /** Whether the code that has loaded has probes in it. */
  canTrace: { reply: flag },
  trace: { options: options<Expression>(), reply: record({ ...ending, calls: integer }) },
  debug: {
    options: options<{ isFile: boolean }>(),
    reply: record({ url: optional(text), ownCode: text }),
  },
};

/** The name of an action. */
export type ActionName = keyof typeof ACTIONS;

/** What the host gives an action. */
export type ActionOptions<Name extends ActionName> = (typeof ACTIONS)[Name] extends
  { options: infer Options } ? Options
  : undefined;

/** What an action gives back. */
export type ActionReply<Name extends ActionName> = Infer<(typeof ACTIONS)[Name]["reply"]>;

/** The last argument of a call that asks for an action. It is needed if the action has options. */
export type ActionCall<Name extends ActionName, More = unknown> = ActionOptions<Name> extends
  undefined ? [call?: More & { options?: undefined }]
  : [call: More & { options: ActionOptions<Name> }];
