import type { Socket } from "node:net";
import { WebSocket } from "ws";
import type { ClientSocket } from "./backend.js";
import { MAX_FRAME_BYTES } from "../platform/index.js";

/** A real websocket to a port of this machine. `onConnection` is given the socket beneath it. */
export function openSocket(
  port: number,
  origin: string | undefined,
  onConnection?: (connection: Socket) => void,
): Promise<ClientSocket> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`, {
      origin,
      perMessageDeflate: false,
      // By default, ws hangs up on an answer of more than 100 MiB.
      maxPayload: MAX_FRAME_BYTES,
    });
    socket.on("error", reject);
    socket.once("upgrade", (response) => onConnection?.(response.socket));
    socket.once("open", () => resolve(socket as unknown as ClientSocket));
  });
}
