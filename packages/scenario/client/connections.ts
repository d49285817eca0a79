import type { WsClient } from "@holochain/client";
import { inMebibytes, MAX_REQUEST_BYTES } from "../../platform/index.js";
import type { Backend, ClientSocket, Node } from "../../backends/index.js";
import type { Moments } from "../script/moments.js";
import { Credentials } from "./credentials.js";
import type { ClientModule } from "./module.js";

export const ALLOWED_ORIGIN = "tryorama-interface";

/** How long a conductor that is shutting down may take to answer the calls that it has. */
const GRACE_MS = 250;

interface Response {
  type: string;
  value: unknown;
}

/** The test's sockets to one conductor, through all its lives, and the requests that are out on them. */
export class Connections {
  readonly credentials: Credentials;
  readonly #open = new Set<WsClient>();
  readonly #calls = new Set<Promise<unknown>>();

  constructor(
    readonly client: ClientModule,
    readonly backend: Backend,
    readonly node: Node,
    readonly timeoutMs: number,
    readonly moments: Moments,
  ) {
    this.credentials = new Credentials(client, backend, node);
  }

  async open(port: number): Promise<WsClient> {
    const socket = await this.#connect(port);
    const url = socket.url === undefined ? undefined : new URL(socket.url);
    return this.#keep(new this.client.WsClient(socket as never, url, { origin: ALLOWED_ORIGIN }), socket);
  }

  /** Gives a client whose socket has closed a new one, by the steps that it takes when it reconnects by itself. */
  async reopen(wsClient: WsClient, port: number): Promise<void> {
    const socket = await this.#connect(port);
    const internals = wsClient as unknown as Record<
      "registerMessageListener" | "registerCloseListener",
      (socket: ClientSocket) => void
    >;
    Object.assign(wsClient, { socket, url: socket.url === undefined ? undefined : new URL(socket.url) });
    internals.registerMessageListener(socket);
    internals.registerCloseListener(socket);
    this.#keep(wsClient, socket);
  }

  /** As the client would make it, but timed by the backend's clock. */
  request(wsClient: WsClient, type: string, value: unknown, timeoutMs?: number): Promise<unknown> {
    const { HolochainError } = this.client;
    const limitMs = timeoutMs || this.timeoutMs;
    return new Promise((resolve, reject) => {
      if (!this.node.isRunning)
        throw new HolochainError("ConnectionError", `${this.node.id}'s conductor is not running.`);
      const { clock } = this.backend;
      const deadlineUs = clock.nowUs() + limitMs * 1000;
      const timeOut = (): void => reject(new Error(`Request timed out in ${limitMs} ms: ${type}`));
      const cancel = clock.setTimer(limitMs, "deadline", timeOut);
      wsClient.request<Response>({ type, value }).then(
        (response) => {
          cancel();
          // Node may read a late answer before it runs the timer.
          if (clock.nowUs() > deadlineUs) return timeOut();
          if (response.type !== "error") return resolve(response.value);
          const error = response.value as { type: string; value: string };
          reject(new HolochainError(error.type, error.value));
        },
        (error: Error) => {
          cancel();
          if (error.name === "ClientClosedWithPendingRequests")
            error.message += `\n${this.node.id}'s connection closed before ${type} was answered.`;
          reject(error);
        },
      );
    });
  }

  /** Returns a promise for the same result. */
  track<Result>(call: Promise<Result>): Promise<Result> {
    const tracked = call.finally(() => this.#calls.delete(tracked));
    this.#calls.add(tracked);
    return tracked;
  }

  /** A call that the test never awaited must not become an unhandled rejection because its conductor is ending. */
  excuseCalls(): Promise<unknown> {
    return Promise.allSettled(this.#calls);
  }

  async letCallsFinish(): Promise<void> {
    if (this.#calls.size === 0) return;
    await new Promise<void>((resolve) => {
      const cancel = this.backend.clock.setTimer(GRACE_MS, "pause", resolve);
      void this.excuseCalls().then(cancel).then(resolve);
    });
  }

  /** Call once the node has ended, which closes the sockets from its side. */
  async closed(): Promise<void> {
    await Promise.all([...this.#open].map((wsClient) => wsClient.close()));
  }

  async #connect(port: number): Promise<ClientSocket> {
    try {
      return withSizeLimit(await this.node.connect(port, ALLOWED_ORIGIN));
    } catch (error) {
      throw new this.client.HolochainError("ConnectionError", (error as Error).message);
    }
  }

  #keep(wsClient: WsClient, socket: ClientSocket): WsClient {
    this.#open.add(wsClient);
    socket.addEventListener("close", () => this.#open.delete(wsClient), { once: true });
    return wsClient;
  }
}

/** The conductor would only hang up, which fails every other request on the socket and names no cause. */
function withSizeLimit(socket: ClientSocket): ClientSocket {
  const send = socket.send.bind(socket);
  socket.send = (frame) => {
    if (frame.length <= MAX_REQUEST_BYTES) return send(frame);
    throw new RangeError(
      `The request is ${inMebibytes(frame.length)}, and the limit is ${inMebibytes(MAX_REQUEST_BYTES)}, as in Holochain. ` +
        "Send a large payload in parts, and give a large bundle by its path.",
    );
  };
  return socket;
}
