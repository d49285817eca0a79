import { setTimeout as sleep } from "node:timers/promises";

/** A call that was signed and not sent within this time is taken to be abandoned. */
const SEND_WITHIN_MS = 5000;
/** How long a page gets to follow an answer with its next call, and how many such steps are waited for. */
const NEXT_CALL_WITHIN_MS = 50;
const MAX_STEPS = 10;

/** The zome calls of one agent's pages, each from when it is handed over for signing until it is answered. */
export class OpenCalls {
  readonly #open = new Map<Promise<void>, string>();
  readonly #unsent = new Map<string, () => () => void>();
  #lastEndedMs = -Infinity;

  /** Their functions. */
  get names(): string[] {
    return [...this.#open.values()];
  }

  /** Returns a function that ends it. */
  begin(name: string): () => void {
    let resolve: () => void;
    const ended = new Promise<void>((given) => (resolve = given));
    this.#open.set(ended, name);
    return () => {
      if (this.#open.delete(ended)) this.#lastEndedMs = performance.now();
      resolve();
    };
  }

  /** The call goes back to its page, and is known by its signature when it comes again. */
  signed(signature: Uint8Array, end: () => void): void {
    const key = Buffer.from(signature).toString("hex");
    this.#unsent.get(key)?.()();
    const take = (): (() => void) => {
      clearTimeout(timer);
      this.#unsent.delete(key);
      return end;
    };
    const timer = setTimeout(() => take()(), SEND_WITHIN_MS).unref();
    this.#unsent.set(key, take);
  }

  /** Returns a function that ends it. A page may also send a call that it has signed by itself. */
  sent(signature: Uint8Array, name: string): () => void {
    return this.#unsent.get(Buffer.from(signature).toString("hex"))?.() ?? this.begin(name);
  }

  /**
   * Resolves once the calls so far are answered, and those that follow from them at once, as a write follows a read.
   * @param hearFromPages Resolves when every call that a page has begun is known here.
   */
  async answered(hearFromPages: () => Promise<unknown>): Promise<void> {
    for (let step = 0; step <= MAX_STEPS; step++) {
      const askedMs = performance.now();
      await hearFromPages();
      if (this.#open.size === 0 && this.#lastEndedMs < askedMs - NEXT_CALL_WITHIN_MS) return;
      await Promise.all(this.#open.keys());
      await sleep(NEXT_CALL_WITHIN_MS + 1);
    }
  }
}
