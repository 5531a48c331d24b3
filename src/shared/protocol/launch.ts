/** The kinds of access that Deno tells apart. */
export const PERMISSION_KINDS = [
  "read",
  "write",
  "net",
  "env",
  "sys",
  "run",
  "ffi",
  "import",
] as const;

/** One kind of access. */
export type PermissionKind = (typeof PERMISSION_KINDS)[number];

/** For each kind, all of it or a list of paths, hosts or names. */
export type Scopes = Partial<Record<PermissionKind, true | string[]>>;

/** What an evaluator is told as it starts. It travels as JSON, ahead of the user's arguments. */
export interface Launch {
  /** The channel: `fds`, or what the named pipes' paths begin with. */
  address: string;
  /** What has been taken away, so that a refusal can say so. */
  denied?: Scopes;
  /** For the self-started evaluator: all that the user's code may do, if not everything. */
  granted?: Scopes;
  /** The variables that may be read, if only some may. Deno then lists none, and secrets must be found. */
  variables?: string[];
}

/** The first argument that makes the executable an evaluator. */
export const EVALUATOR_ROLE = "--internal-evaluator";

/** The first argument that makes it run a module that the user's code has forked. */
export const FORK_ROLE = "--internal-fork";

/**
 * How the executable's runtime is set up, which makes Deno load CommonJS packages from any
 * `node_modules`, and lets a Worker have permissions of its own.
 */
export const RUNTIME_FLAGS: readonly string[] = [
  "--allow-all",
  "--no-prompt",
  "--no-remote",
  "--node-modules-dir=manual",
  "--unstable-worker-options",
];

/** What an evaluator must know of its permissions, and cannot ask Deno. */
export type Limits = Pick<Launch, "denied" | "variables">;
