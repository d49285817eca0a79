import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import type { Eventual } from "../../../ribosome/index.js";
import { MAX_FRAME_BYTES } from "../../../platform/index.js";

export const LOOPBACK = "127.0.0.1";
/** A port that is free on one address may be taken on the other. */
const BIND_ATTEMPTS = 5;

export interface SocketServer {
  port: number;
  /** Also ends its connections. */
  close(): void;
}

/** Gives null to refuse a request, or else what to do with its socket. */
export type Admission = (request: IncomingMessage) => Eventual<((socket: WebSocket) => void) | null>;

/** The Admin and App API: on IPv4's and IPv6's loopback at one port, as in Holochain, so "localhost" may mean either. */
export async function serveOnLoopbacks(
  port: number,
  admit: Admission,
  maxMessageBytes?: number,
): Promise<SocketServer> {
  for (let attempt = 1; ; attempt++) {
    const ipv4 = await serveSockets(port, admit, LOOPBACK, maxMessageBytes);
    try {
      const ipv6 = await serveSockets(ipv4.port, admit, "::1", maxMessageBytes);
      return { port: ipv4.port, close: () => [ipv4, ipv6].forEach((server) => server.close()) };
    } catch (error) {
      // Any other failure means that the machine has no IPv6.
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") return ipv4;
      ipv4.close();
      if (port !== 0 || attempt === BIND_ATTEMPTS) throw error;
    }
  }
}

export async function serveSockets(
  port: number,
  admit: Admission,
  address = LOOPBACK,
  maxMessageBytes = MAX_FRAME_BYTES,
): Promise<SocketServer> {
  const admitted = new WeakMap<IncomingMessage, (socket: WebSocket) => void>();
  const server = new WebSocketServer({
    host: address,
    port,
    maxPayload: maxMessageBytes,
    verifyClient: async ({ req }, decide) => {
      const open = await admit(req);
      if (open) admitted.set(req, open);
      decide(open !== null, 400);
    },
  });
  server.on("connection", (socket, request) => {
    // A socket that fails also closes, which is what its user listens for.
    socket.on("error", () => {});
    admitted.get(request)?.(socket);
  });
  await once(server, "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      for (const socket of server.clients) socket.terminate();
      server.close();
    },
  };
}
