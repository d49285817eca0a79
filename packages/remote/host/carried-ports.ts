import type { ApiSession, Interfaces } from "../../conductor/index.js";
import { type Channel, Gate, type WorkerService, type ApiPorts } from "../../backends/index.js";
import type { HostedHubService, HostedWorkerService } from "../services.js";

/** The conductor's end of its API's ports, which are open on the test's machine and on no other. */
export class CarriedPorts {
  readonly #listeners = new Map<number, Parameters<Interfaces["listen"]>[1]>();
  readonly #sessions = new Map<number, ApiSession>();
  #outgoing = new Gate();
  #listenerCount = 0;

  constructor(private readonly hub: Channel<HostedHubService>) {}

  readonly service: Omit<HostedWorkerService, keyof WorkerService> = {
    admits: (listener, origin) => Boolean(this.#listeners.get(listener)?.(origin ?? undefined)),
    socketOpened: (socket, listener, origin) => {
      const drop = (): void => this.#outgoing.pass(() => this.hub.notify("dropSocket", socket));
      const open = this.#listeners.get(listener)?.(origin ?? undefined);
      if (!open) return drop();
      const send = (frame: Uint8Array): void => this.#outgoing.pass(() => this.hub.notify("sendFrame", socket, frame));
      this.#sessions.set(socket, open({ send, close: drop }));
    },
    socketReceived: (socket, frame) => this.#sessions.get(socket)?.receive(frame),
    socketClosed: (socket) => {
      this.#sessions.get(socket)?.closed();
      this.#sessions.delete(socket);
    },
  };

  /** The ports as the conductor uses them. What it sends on them waits while `outgoing` is closed. */
  behind(outgoing: Gate): Pick<ApiPorts, "listen" | "close"> {
    this.#outgoing = outgoing;
    return {
      listen: async (wanted, accept) => {
        const listener = ++this.#listenerCount;
        const port = await this.hub.call("openPort", listener, wanted);
        this.#listeners.set(listener, accept);
        return { port, close: () => this.#close(listener) };
      },
      close: () => {
        for (const listener of this.#listeners.keys()) this.#close(listener);
        this.#sessions.clear();
      },
    };
  }

  #close(listener: number): void {
    if (this.#listeners.delete(listener)) this.hub.notify("closePort", listener);
  }
}
