import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import { refusalOf } from "./origins.js";

export interface Handlers {
  maxMessageBytes: number;
  request?(request: IncomingMessage, response: ServerResponse): void;
  socket(socket: WebSocket): void;
}

export interface LoopbackServer {
  port: number;
  /** Also ends its connections. */
  close(): void;
}

/** Where a server listens, whose pages it admits, and who hears of the others. */
export interface Door {
  port: number;
  origins: readonly string[];
  onRefusal(reason: string): void;
}

/** HTTP and websockets on one loopback port, behind the check of origins. */
export async function serveLoopback({ port, origins, onRefusal }: Door, handlers: Handlers): Promise<LoopbackServer> {
  const refusalFor = (request: IncomingMessage): string | null => {
    const refusal = refusalOf(request, origins);
    if (refusal) onRefusal(refusal);
    return refusal;
  };
  const server = createServer((request, response) => {
    const refusal = refusalFor(request);
    if (!refusal && handlers.request) return handlers.request(request, response);
    response.writeHead(refusal ? 403 : 426, { "content-type": "text/plain", "x-content-type-options": "nosniff" });
    return response.end(`${refusal ?? "This port takes websockets only."}\n`);
  });
  // Hanging up on an idle client can cross with its next request, which would then fail.
  server.keepAliveTimeout = 0;
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: handlers.maxMessageBytes,
    verifyClient: ({ req }, decide) => decide(refusalFor(req) === null, 403),
  });
  server.on("upgrade", (request, stream, head) => {
    sockets.handleUpgrade(request, stream, head, (socket) => {
      // A socket that fails also closes, which is what its user listens for.
      socket.on("error", () => {});
      handlers.socket(socket);
    });
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "it is in use" : error.message;
    throw new Error(`Cannot listen on port ${port}: ${cause}. Choose another with --port or --first-port.`);
  });
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
