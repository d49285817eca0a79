import type { WebSocket } from "ws";
import type { Listener, SessionOpener } from "../../../conductor/index.js";
import { MAX_REQUEST_BYTES } from "../../../platform/index.js";
import type { Gate } from "../gate.js";
import { serveOnLoopbacks, type Admission, type SocketServer } from "./socket-server.js";

/** The websockets of the Admin and App API. */
export class ApiPorts {
  clientCount = 0;
  readonly #servers = new Set<SocketServer>();
  #isClosed = false;

  constructor(private readonly outgoing: Gate) {}

  async listen(port: number, accept: (origin: string | undefined) => SessionOpener | null): Promise<Listener> {
    const admit: Admission = ({ headers }) => {
      const open = accept(headers.origin);
      return open && ((socket) => this.#serve(socket, open));
    };
    const server = await serveOnLoopbacks(port, admit, MAX_REQUEST_BYTES);
    if (this.#isClosed) server.close();
    this.#servers.add(server);
    return { port: server.port, close: () => this.#servers.delete(server) && server.close() };
  }

  close(): void {
    this.#isClosed = true;
    for (const server of this.#servers) server.close();
    this.#servers.clear();
  }

  #serve(socket: WebSocket, open: SessionOpener): void {
    const session = open({
      send: (frame) => this.outgoing.pass(() => socket.send(frame)),
      // Dropped, as Holochain does: the client gives a refusal only 10 ms, and a closing handshake takes two more trips.
      close: () => this.outgoing.pass(() => socket.terminate()),
    });
    socket.on("message", (frame: Buffer) =>
      session.receive(new Uint8Array(frame.buffer, frame.byteOffset, frame.length)),
    );
    this.clientCount++;
    socket.once("close", () => {
      this.clientCount--;
      session.closed();
    });
  }
}
