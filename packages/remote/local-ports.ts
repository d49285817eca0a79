import type { WebSocket } from "ws";
import { type Channel, serveOnLoopbacks, type SocketServer } from "../backends/index.js";
import type { HostedWorkerService, PortService } from "./services.js";

/** A remote conductor's Admin and App API on this machine's loopback, where any client can use them. */
export class LocalPorts {
  readonly #servers = new Map<number, SocketServer>();
  readonly #sockets = new Map<number, WebSocket>();
  #socketCount = 0;
  #isClosed = false;

  constructor(private readonly worker: Channel<HostedWorkerService>) {}

  readonly service: PortService = {
    openPort: async (listener, port) => {
      const server = await serveOnLoopbacks(Number(port), async ({ headers: { origin = null } }) => {
        const isAdmitted = await this.worker.call("admits", listener, origin).catch(() => false);
        return isAdmitted ? (socket) => this.#carry(socket, listener, origin) : null;
      });
      this.#servers.set(listener, server);
      if (this.#isClosed) this.close();
      return server.port;
    },
    closePort: (listener) => {
      this.#servers.get(listener)?.close();
      this.#servers.delete(listener);
    },
    sendFrame: (socket, frame) => this.#sockets.get(socket)?.send(frame),
    dropSocket: (socket) => this.#sockets.get(socket)?.terminate(),
  };

  close(): void {
    this.#isClosed = true;
    for (const listener of this.#servers.keys()) this.service.closePort(listener);
  }

  #carry(socket: WebSocket, listener: number, origin: string | null): void {
    const id = ++this.#socketCount;
    this.#sockets.set(id, socket);
    this.worker.notify("socketOpened", id, listener, origin);
    socket.on("message", (frame: Buffer) => this.worker.notify("socketReceived", id, frame));
    socket.once("close", () => {
      this.#sockets.delete(id);
      this.worker.notify("socketClosed", id);
    });
  }
}
