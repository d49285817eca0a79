import type { Readable, Writable } from "node:stream";
import { frameReader, toFrame } from "../backends/index.js";
import { failureOf } from "./failure.js";

/** A request that has yet to be checked, and the number that its answer must bear. */
export interface Incoming {
  id: unknown;
  request: unknown;
}

/** The frames between the driver and one client. Requests wait here until they are taken. */
export class Link {
  /** Resolves when no more can come: to an error if that is because a frame could not be read. */
  readonly closed: Promise<Error | undefined>;
  readonly #output: Writable;
  readonly #waiting: Incoming[] = [];
  #isClosed = false;
  #settleClosed: (cause?: Error) => void = () => {};
  #wake = (): void => {};

  constructor(input: Readable, output: Writable) {
    this.#output = output;
    this.closed = new Promise((resolve) => (this.#settleClosed = resolve));
    const read = frameReader((frame) => {
      const { id, request } = Object(frame);
      this.#waiting.push({ id, request });
    });
    input.on("data", (chunk: Buffer) => {
      try {
        if (!this.#isClosed) read(chunk);
      } catch (cause) {
        this.close(new Error(`The driver's input is not its protocol: ${(cause as Error).message}`, { cause }));
      }
      if (this.hasNews) this.#wake();
    });
    for (const event of ["end", "error"]) input.on(event, () => this.close());
    output.on("error", () => this.close());
  }

  /** Whether `take` would return at once. */
  get hasNews(): boolean {
    return this.#isClosed || this.#waiting.length > 0;
  }

  /** Resolves when `hasNews` is true. Only the latest caller is told. */
  news(): Promise<void> {
    return this.hasNews ? Promise.resolve() : new Promise((resolve) => (this.#wake = resolve));
  }

  /** The oldest request, or undefined once the client has gone. */
  async take(): Promise<Incoming | undefined> {
    await this.news();
    return this.#waiting.shift();
  }

  /** Answers a request with what the work gives or throws. */
  async answer(id: unknown, work: () => unknown): Promise<void> {
    try {
      this.send({ id, ok: (await work()) ?? null });
    } catch (error) {
      this.send({ id, error: failureOf(error) });
    }
  }

  send(frame: object): void {
    if (this.#output.writable) this.#output.write(toFrame(frame));
  }

  close(cause?: Error): void {
    this.#isClosed = true;
    this.#settleClosed(cause);
    this.#wake();
  }
}
