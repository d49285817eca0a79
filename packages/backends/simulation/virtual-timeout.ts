import type { Scheduler } from "./scheduler.js";
import type { Purpose } from "./timers.js";

/** What `setTimeout` and `setInterval` return on the virtual clock: the methods of Node's own `Timeout`. */
export class VirtualTimeout {
  /** Only those whose number was asked for. Negative, so as never to be taken for one of Node's. */
  static readonly #numbered = new Map<number, VirtualTimeout>();
  static #lastNumber = 0;

  #cancel?: () => void;
  #isClosed = false;
  #hasRef = true;
  #number?: number;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly delayMs: number,
    private readonly purpose: Purpose,
    private readonly run: () => void,
  ) {
    this.refresh();
  }

  /** False if the value names no virtual timer. */
  static clear(timer: unknown): boolean {
    const found = typeof timer === "number" ? VirtualTimeout.#numbered.get(timer) : timer;
    if (!(found instanceof VirtualTimeout)) return false;
    found.close();
    return true;
  }

  refresh(): this {
    this.#cancel?.();
    if (this.#isClosed) return this;
    this.#cancel = this.scheduler.setTimer(this.delayMs, this.purpose, null, () => {
      if (this.purpose === "interval") this.refresh();
      else this.#forgetNumber();
      this.run();
    });
    return this;
  }

  close(): this {
    this.#isClosed = true;
    this.#cancel?.();
    this.#forgetNumber();
    return this;
  }

  ref(): this {
    this.#hasRef = true;
    return this;
  }

  unref(): this {
    this.#hasRef = false;
    return this;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  [Symbol.toPrimitive](): number {
    this.#number ??= --VirtualTimeout.#lastNumber;
    VirtualTimeout.#numbered.set(this.#number, this);
    return this.#number;
  }

  #forgetNumber(): void {
    if (this.#number !== undefined) VirtualTimeout.#numbered.delete(this.#number);
  }
}
