import type { AdminWebsocket, WsClient, WsClientOptions } from "@holochain/client";
import { inMebibytes, MAX_REQUEST_BYTES } from "../../platform/index.js";
import type { Backend, ClientSocket, Node } from "../../backends/index.js";
import type { Moments } from "../script/moments.js";
import { Credentials } from "./credentials.js";
import { newWsClient, replaceSocket, type ClientModule } from "./internals.js";
import { doorways, type Doorway } from "./own-sockets.js";

/**
 * The origin that Fermata's own sockets name, as Tryorama's do.
 */
export const ALLOWED_ORIGIN = "tryorama-interface";

/** How long a conductor that is shutting down may take to answer the calls that it has. */
const GRACE_MS = 250;

interface Response {
  type: string;
  value: unknown;
}

/** The test's sockets to one conductor, through all its stops and starts, and the requests that are out on them. */
export class Connections implements Doorway {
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
    doorways.set(node, this);
  }

  open(port: number): Promise<WsClient> {
    return this.#newClient(port, { origin: ALLOWED_ORIGIN }, (...request) => this.request(...request));
  }

  /** A socket of the test's own fails as the client makes it fail once the conductor has stopped. */
  openForTest(url: URL, options: WsClientOptions | undefined): Promise<WsClient> {
    return this.#newClient(Number(url.port), options, (...request) => this.#timedRequest(...request));
  }

  /** Gives a client whose socket has closed a new one. */
  async reopen(wsClient: WsClient, port: number): Promise<void> {
    replaceSocket(wsClient, this.#keep(wsClient, await this.#connect(port, ALLOWED_ORIGIN)));
  }

  /** Makes the socket draw signing keys and their secrets from the backend, since they end up in a chain's hashes. */
  useSeededKeys(admin: AdminWebsocket): void {
    admin.grantSigningKey = async (cell_id, functions, signingKey) => {
      const secret = this.backend.randomBytes(64);
      const access = { type: "assigned" as const, value: { secret, assignees: [signingKey] } };
      await admin.grantZomeCallCapability({ cell_id, cap_grant: { tag: "zome-call-signing-key", functions, access } });
      return secret;
    };
    admin.authorizeSigningCredentials = (cell, functions) =>
      this.credentials.create(cell, (key) => admin.grantSigningKey(cell, functions ?? { type: "all" }, key));
  }

  request(wsClient: WsClient, type: string, value: unknown, limitMs = this.timeoutMs): Promise<unknown> {
    if (this.node.isRunning) return this.#timedRequest(wsClient, type, value, limitMs);
    const message = `${this.node.id}'s conductor is not running.`;
    return Promise.reject(new this.client.HolochainError("ConnectionError", message));
  }

  /** As the client would make it, but timed by the backend's clock. */
  #timedRequest(wsClient: WsClient, type: string, value: unknown, limitMs: number): Promise<unknown> {
    const { HolochainError } = this.client;
    return new Promise((resolve, reject) => {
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

  async #newClient(
    port: number,
    options: WsClientOptions | undefined,
    request: (wsClient: WsClient, type: string, value: unknown, limitMs: number) => Promise<unknown>,
  ): Promise<WsClient> {
    const headers = Object.entries((options as { headers?: object } | undefined)?.headers ?? {});
    const origin = options?.origin ?? headers.find(([name]) => name.toLowerCase() === "origin")?.[1];
    const socket = await this.#connect(port, origin);
    const wsClient: WsClient = newWsClient(this.client, socket, options, {
      request: (type, value, timeoutMs) => request(wsClient, type, value, timeoutMs),
      reconnect: async (url) => this.#keep(wsClient, await this.#connect(Number(url.port), origin)),
    });
    this.#keep(wsClient, socket);
    return wsClient;
  }

  async #connect(port: number, origin: string | undefined): Promise<ClientSocket> {
    try {
      return withSizeLimit(await this.node.connect(port, origin));
    } catch (error) {
      const message = `could not connect to Holochain Conductor API at ws://127.0.0.1:${port}/ - ${(error as Error).message}`;
      throw new this.client.HolochainError("ConnectionError", message);
    }
  }

  #keep(wsClient: WsClient, socket: ClientSocket): ClientSocket {
    this.#open.add(wsClient);
    socket.addEventListener("close", () => this.#open.delete(wsClient), { once: true });
    return socket;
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
