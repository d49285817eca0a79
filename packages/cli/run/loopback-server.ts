import type { IncomingMessage, ServerResponse } from "node:http";
import { WebSocketServer, type WebSocket } from "ws";
import { listenOnLoopbacks, type Listening } from "../../ui/index.js";
import { refusalOf, type Admission } from "./origins.js";

export interface Handlers {
  maxMessageBytes: number;
  request?(request: IncomingMessage, response: ServerResponse): void;
  socket(socket: WebSocket): void;
}

/** Where a server listens, whose pages it admits, and who hears of the others. */
export interface Door extends Admission {
  port: number;
  onRefusal(reason: string): void;
}

/** HTTP and websockets on one loopback port, behind the check of origins. */
export function serveLoopback(door: Door, handlers: Handlers): Promise<Listening> {
  const refusalFor = (request: IncomingMessage): string | null => {
    const refusal = refusalOf(request, door);
    if (refusal) door.onRefusal(refusal);
    return refusal;
  };
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: handlers.maxMessageBytes,
    verifyClient: ({ req }, decide) => decide(refusalFor(req) === null, 403),
  });
  return listenOnLoopbacks(door.port, {
    request(request, response) {
      const refusal = refusalFor(request);
      if (!refusal && handlers.request) return handlers.request(request, response);
      refuse(response, refusal ? 403 : 426, refusal ?? "This port takes websockets only.");
    },
    // A socket that fails also closes, which is what its user listens for.
    upgrade: (request, stream, head) =>
      sockets.handleUpgrade(request, stream, head, (socket) => handlers.socket(socket.on("error", () => {}))),
  }).catch((error) => cannotListen(door.port, error));
}

export function refuse(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain", "x-content-type-options": "nosniff" }).end(`${text}\n`);
}

export function cannotListen(port: number, error: NodeJS.ErrnoException): never {
  const cause = error.code === "EADDRINUSE" ? "it is in use" : error.message;
  throw new Error(`Cannot listen on port ${port}: ${cause}. Choose another with --port or --first-port.`);
}
