import { decode, encode } from "@msgpack/msgpack";
import type { Backend, ClientSocket } from "../../../packages/backends/index.js";
import { pack, Packed } from "../../../packages/protocol/index.js";
import { base64 } from "./bytes.js";
import { USED } from "./coverage.js";

const REQUEST_TIMEOUT_MS = 240_000;

/** An error that the conductor answered. Its name is the one that the client would give it. */
export class ApiError extends Error {
  constructor(
    override readonly name: string,
    message: string,
  ) {
    super(message);
  }
}

interface Tagged<Value = unknown> {
  type: string;
  value: Value;
}

/** The Admin or App API without a client, which could neither send every request nor speak both lines. */
export class Connection {
  /** As they arrived, undecoded. */
  readonly signals: Tagged<Record<string, unknown>>[] = [];
  readonly #pending = new Map<number, (answer: Tagged | Error) => void>();
  #api: "admin" | "app" = "admin";
  #nextId = 0;
  #isClosed = false;

  constructor(
    private readonly socket: ClientSocket,
    private readonly backend: Backend,
  ) {
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.addEventListener("close", () => {
      this.#isClosed = true;
      for (const settle of this.#pending.values()) settle(this.#closed());
    });
  }

  authenticate(token: unknown): void {
    this.#api = "app";
    this.socket.send(encode({ type: "authenticate", data: encode({ token }) }));
  }

  async request<Value = unknown>(type: string, value: unknown = null): Promise<Value> {
    return (await this.exchange(type, value)).value as Value;
  }

  /** Gives the response with its tag. A `Packed` value is for msgpack that the client's encoder cannot write. */
  exchange(type: string, value: unknown = null): Promise<Tagged> {
    if (this.#isClosed) return Promise.reject(this.#closed());
    USED[this.#api].add(type);
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      const settle = (answer: Tagged | Error): void => {
        this.#pending.delete(id);
        cancel();
        if (answer instanceof Error) return reject(answer);
        if (answer.type !== "error") return resolve(answer);
        const error = answer.value as Tagged<string>;
        reject(new ApiError(error.type, error.value));
      };
      const giveUp = (): void => settle(new Error(`No answer to ${type}.`));
      const cancel = this.backend.clock.setTimer(REQUEST_TIMEOUT_MS, "deadline", giveUp);
      this.#pending.set(id, settle);
      const data = value instanceof Packed ? pack({ type, value }) : encode({ type, value }, { maxDepth: 1_000 });
      this.socket.send(encode({ id, type: "request", data }));
    });
  }

  close(): void {
    if (!this.#isClosed) this.socket.close(1000);
  }

  /** An Admin connection is shared, so its end is the failure of a run and never an answer to record. */
  #closed(): Error {
    const message = "The conductor closed the connection.";
    return this.#api === "app" ? new ApiError("closed", message) : new Error(message);
  }

  #receive(frame: Uint8Array): void {
    const { id, type, data } = decode(frame) as { id: number; type: string; data: Uint8Array | null };
    const content = data && (decode(data, { mapKeyConverter }) as Tagged<Record<string, unknown>>);
    if (type === "signal" && content) this.signals.push(content);
    else this.#pending.get(id)?.(content ?? new ApiError("cancelled", "The response was empty."));
  }
}

function mapKeyConverter(key: unknown): string | number {
  return key instanceof Uint8Array ? `u${base64(key)}` : (key as string | number);
}
