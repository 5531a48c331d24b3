import { forgetProjectRoots } from "../../os/project_root.ts";
import type { EvaluatorClient } from "./evaluator_client.ts";
import type { EvaluatorOptions } from "./evaluator_command.ts";

/** The evaluators that wait for a file: those started ahead of time, and those that are shared. */
export class EvaluatorPool {
  readonly #keys = new WeakMap<EvaluatorClient, string>();
  readonly #waiting: { key: string; client: Promise<EvaluatorClient> }[] = [];
  readonly #leaving: Promise<void>[] = [];

  constructor(private readonly start: (options: EvaluatorOptions) => Promise<EvaluatorClient>) {}

  /** An evaluator that was started with these options. */
  async acquire(options: EvaluatorOptions): Promise<EvaluatorClient> {
    const key = JSON.stringify(options);
    const at = this.#waiting.findIndex((waiting) => waiting.key === key);
    // Each holds a thread of the host, so one that is of no use makes room for the new one.
    const [taken] = this.#waiting.splice(Math.max(at, 0), 1);
    if (taken && at < 0) this.#dismiss(taken.client);
    let client = at < 0 ? undefined : await taken.client;
    if (!client || client.gone) client = await this.start(options);
    this.#keys.set(client, key);
    return client;
  }

  /** Starts an evaluator for a file that is to come. */
  prepare(options: EvaluatorOptions): void {
    const client = this.start(options);
    // `acquire` reports a failure.
    client.catch(() => {});
    this.#waiting.push({ key: JSON.stringify(options), client });
  }

  /** Keeps a used evaluator for the next file that has the same options. */
  keep(client: EvaluatorClient): void {
    this.#waiting.push({ key: this.#keys.get(client)!, client: Promise.resolve(client) });
  }

  /** Ends every evaluator that waits. Later ones start in the project as it then is. */
  async drain(): Promise<void> {
    forgetProjectRoots();
    for (const { client } of this.#waiting.splice(0)) this.#dismiss(client);
    await Promise.all(this.#leaving.splice(0));
  }

  #dismiss(client: Promise<EvaluatorClient>): void {
    this.#leaving.push(client.then((started) => started.quit(), () => {}));
  }
}
