import type { Readable, Writable } from "node:stream";
import { frameReader, toFrame } from "./frames.js";

type Methods<Service> = { [Name in keyof Service]: (...args: never[]) => unknown };

type Frame =
  | { method: string; args: unknown[]; id?: number }
  | { id: number; result?: unknown; error?: { name: string; message: string } };

/** Calls in both directions over any pair of byte streams. The other side starts them in the order sent. */
export class Channel<Remote extends Methods<Remote>> {
  /** Answers the other side, by its own properties only. While there is none, its calls fail and its notices are ignored. */
  service: object | undefined;
  readonly #output: Writable;
  readonly #pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  #callCount = 0;
  #closedBy: Error | undefined;

  constructor(input: Readable, output: Writable, maxFrameBytes?: number) {
    this.#output = output;
    const read = frameReader((frame) => this.#receive(checked(frame)), maxFrameBytes);
    input.on("data", (chunk: Buffer) => {
      try {
        read(chunk);
      } catch (error) {
        input.destroy(error as Error);
      }
    });
    input.on("error", (error) => this.close(error));
    // A broken pipe also ends the input, which is where the owner learns of it.
    output.on("error", () => {});
  }

  call<Name extends keyof Remote & string>(
    method: Name,
    ...args: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) return reject(this.#closedBy);
      const id = ++this.#callCount;
      this.#send({ method, args, id });
      this.#pending.set(id, { resolve, reject });
    });
  }

  notify<Name extends keyof Remote & string>(method: Name, ...args: Parameters<Remote[Name]>): void {
    this.#send({ method, args });
  }

  close(reason: Error): void {
    this.#closedBy ??= reason;
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }

  #send(frame: Frame): void {
    if (!this.#closedBy) this.#output.write(toFrame(frame));
  }

  #receive(frame: Frame): void {
    if ("method" in frame) {
      if (frame.id !== undefined) void this.#answer(frame.id, frame.method, frame.args);
      else if (this.service) this.#invoke(frame.method, frame.args);
      return;
    }
    const caller = this.#pending.get(frame.id);
    this.#pending.delete(frame.id);
    if (frame.error) caller?.reject(Object.assign(new Error(frame.error.message), { name: frame.error.name }));
    else caller?.resolve(frame.result as never);
  }

  async #answer(id: number, method: string, args: unknown[]): Promise<void> {
    try {
      const result = this.#invoke(method, args);
      // An answer that is at hand leaves at once, so that no later notice overtakes it.
      this.#send({ id, result: result instanceof Promise ? await result : result });
    } catch (error) {
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      this.#send({ id, error: { name, message } });
    }
  }

  #invoke(method: string, args: unknown[]): unknown {
    if (!this.service) throw new Error("The conductor has stopped.");
    if (!Object.hasOwn(this.service, method)) throw new Error(`There is no method ${method}.`);
    return Reflect.apply(Reflect.get(this.service, method), this.service, args);
  }
}

function checked(value: unknown): Frame {
  const { method, args, id, error } = Object(value) as Record<string, unknown>;
  const isSound =
    method === undefined
      ? typeof id === "number" && (error === undefined || typeof Object(error).message === "string")
      : typeof method === "string" && Array.isArray(args) && (id === undefined || typeof id === "number");
  if (isSound) return value as Frame;
  throw new Error("A control message is neither a call nor an answer.");
}
