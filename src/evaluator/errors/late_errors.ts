import { resumed, shield } from "../../shared/shield/shield.ts";

/** Catches what timers throw and what promises reject with when nothing handles it. */
export class LateErrors {
  /**
   * Set between two statements of a file. The next statement may yet handle a rejection, as it
   * could in a module, so it is held back until the file really waits.
   */
  holding = false;
  readonly #held = new Map<Promise<unknown>, unknown>();

  constructor(private readonly report: (thrown: unknown) => void) {}

  install(signal?: AbortSignal): void {
    const listen = <T>(type: string, listener: (event: T) => void): void =>
      addEventListener(type, shield(listener) as EventListener, { signal });
    listen<ErrorEvent>("error", (event) => this.#catch(event, () => this.report(event.error)));
    listen<PromiseRejectionEvent>("unhandledrejection", (event) => {
      const { promise, reason } = event;
      const note = () => this.holding ? this.#held.set(promise, reason) : this.report(reason);
      this.#catch(event, note);
    });
    listen<PromiseRejectionEvent>("rejectionhandled", ({ promise }) => this.#held.delete(promise));
  }

  /** Reports the rejections that are still unhandled. */
  release(): void {
    for (const reason of this.#held.values()) this.report(reason);
    this.#held.clear();
  }

  /** Keeps the process alive, and calls `unhandled` unless a listener of the user's objects. */
  #catch(event: Event, unhandled: () => void): void {
    let isHandled = false;
    event.preventDefault();
    event.preventDefault = (): void => void (isHandled = true);
    resumed(undefined).then(() => isHandled || unhandled());
  }
}
