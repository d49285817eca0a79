import type { Socket } from "node:net";
import { createWebSocketStream, WebSocket } from "ws";
import { MAX_FRAME_BYTES } from "../platform/index.js";
import { hostScript } from "./host-script.js";
import type { Tunnel } from "./tunnel.js";
import { BUILD_HEADER } from "./services.js";

const KEPT_REFUSAL_CHARS = 400;

/** A websocket to a `fermata serve`. */
export function serveTunnel(url: URL): Tunnel {
  const token = process.env.FERMATA_TOKEN?.trim();
  if (!token) throw new Error("It needs a token. Set FERMATA_TOKEN to the one that `fermata serve` was given.");
  const socket = new WebSocket(url, {
    headers: { authorization: `Bearer ${encodeURIComponent(token)}`, [BUILD_HEADER]: hostScript().digest },
    perMessageDeflate: false,
    maxPayload: MAX_FRAME_BYTES,
  });
  let connection: Socket | undefined;
  socket.once("upgrade", (response) => (connection = response.socket));

  const ended = new Promise<string>((resolve) => {
    socket.on("error", (error: NodeJS.ErrnoException) => resolve(explained(error)));
    socket.once("close", (_code, reason) => resolve(reason.toString() || "The connection closed."));
    socket.once("unexpected-response", (_request, response) => {
      let text = "";
      response.on("data", (chunk: Buffer) => (text = (text + chunk.toString()).slice(0, KEPT_REFUSAL_CHARS)));
      response.once("close", () =>
        resolve(
          response.headers[BUILD_HEADER]
            ? text
            : `It answered with HTTP ${response.statusCode}. Is it \`fermata serve\`?`,
        ),
      );
    });
  });
  return {
    ended,
    opened: new Promise((resolve) =>
      socket.once("open", () => {
        const stream = createWebSocketStream(socket).on("error", () => {});
        resolve({ input: stream, output: stream });
      }),
    ),
    setKeepsAlive: (isOn) => void (isOn ? connection?.ref() : connection?.unref()),
    close: () => socket.terminate(),
  };
}

function explained({ code = "", message }: NodeJS.ErrnoException): string {
  const cause = `${message.trim() || code}.`;
  if (code === "ECONNREFUSED") return `${cause} Is \`fermata serve\` running there, and does its --bind let others in?`;
  if (/CERT|SIGNATURE/.test(code)) return `${cause} To trust a certificate of your own, set NODE_EXTRA_CA_CERTS.`;
  if (code === "ECONNRESET" || code === "EPROTO") return `${cause} Use wss:// if it has TLS, and ws:// if not.`;
  return cause;
}
