/** Catches what timers throw and what promises reject with when nothing handles it. */
export class LateErrors {
  /**
   * Set between two statements of a file. The next statement may yet handle a rejection, as it
   * could in a module, so it is held back until the file really waits.
   */
  holding = false;
  readonly #held = new Map<Promise<unknown>, unknown>();
  readonly #report: (thrown: unknown) => void;

  constructor(report: (thrown: unknown) => void) {
    this.#report = report;
  }

  install(signal?: AbortSignal): void {
    addEventListener("error", (event) => this.#catch(event, () => this.#report(event.error)), {
      signal,
    });
    addEventListener("unhandledrejection", (event) => {
      const { promise, reason } = event;
      this.#catch(
        event,
        () => this.holding ? this.#held.set(promise, reason) : this.#report(reason),
      );
    }, { signal });
    addEventListener("rejectionhandled", (event) => {
      this.#held.delete((event as PromiseRejectionEvent).promise);
    }, { signal });
  }

  /** Reports the rejections that are still unhandled. */
  release(): void {
    for (const reason of this.#held.values()) this.#report(reason);
    this.#held.clear();
  }

  /** Keeps the process alive, and calls `unhandled` unless a listener of the user's objects. */
  #catch(event: Event, unhandled: () => void): void {
    let isHandled = false;
    event.preventDefault();
    event.preventDefault = (): void => void (isHandled = true);
    Promise.resolve().then(() => isHandled || unhandled());
  }
}
