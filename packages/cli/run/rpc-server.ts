import type { IncomingMessage, ServerResponse } from "node:http";
import type { WebSocket } from "ws";
import type { Listening } from "../../ui/index.js";
import { jsonText } from "../usage/exact-json.js";
import { answer, type Methods } from "./json-rpc.js";
import { serveLoopback, type Door } from "./loopback-server.js";
import { isForPage, type NetworkPage } from "./network-page.js";

const MAX_REQUEST_BYTES = 16 * 1024 * 1024;

export interface RpcServer extends Listening {
  /** Sends a notification to every websocket. */
  notify(method: string, params: unknown): void;
}

/** What the network's own port offers. */
export interface Services {
  methods: Methods;
  page: NetworkPage;
}

/** Requests wait until the services are there, so that the port can be claimed before the conductors start. */
export async function serveRpc(door: Door, services: Promise<Services>): Promise<RpcServer> {
  const methods = services.then((ready) => ready.methods);
  const sockets = new Set<WebSocket>();
  const server = await serveLoopback(door, {
    maxMessageBytes: MAX_REQUEST_BYTES,
    request(request, response) {
      const serving = isForPage(request)
        ? services.then(({ page }) => page.serve(request, response))
        : serveHttp(request, response, methods);
      serving.catch(() => response.destroy());
    },
    socket(socket) {
      sockets.add(socket);
      socket.on("close", () => sockets.delete(socket));
      socket.on("message", async (frame: Buffer) => {
        const reply = await answer(frame.toString(), await methods);
        if (reply !== null) socket.send(reply);
      });
    },
  });
  return {
    ...server,
    notify(method, params) {
      for (const socket of sockets) socket.send(jsonText({ jsonrpc: "2.0", method, params }));
    },
  };
}

async function serveHttp(request: IncomingMessage, response: ServerResponse, methods: Promise<Methods>): Promise<void> {
  const { origin } = request.headers;
  if (origin !== undefined) response.setHeader("access-control-allow-origin", origin).setHeader("vary", "origin");
  const refuse = (status: number, text: string): void => {
    response.writeHead(status, { "content-type": "text/plain", allow: "POST, OPTIONS" }).end(`${text}\n`);
  };
  if (request.method === "OPTIONS") {
    const allowed = { "access-control-allow-methods": "POST", "access-control-allow-headers": "content-type" };
    return void response.writeHead(204, allowed).end();
  }
  if (request.method !== "POST")
    return refuse(405, 'POST JSON-RPC 2.0 here, such as {"jsonrpc":"2.0","id":1,"method":"status"}.');
  const body = await bodyOf(request);
  if (body === null) return refuse(413, `A request may have at most ${MAX_REQUEST_BYTES >> 20} MiB.`);
  const reply = await answer(body, await methods);
  if (reply === null) response.writeHead(204).end();
  else response.writeHead(200, { "content-type": "application/json" }).end(`${reply}\n`);
}

/** Null if it is too large. It is read to its end all the same, or the sender would never see the answer. */
async function bodyOf(request: IncomingMessage): Promise<string | null> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
  }
  return size <= MAX_REQUEST_BYTES ? Buffer.concat(chunks).toString() : null;
}
