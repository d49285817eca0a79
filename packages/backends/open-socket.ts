import { WebSocket } from "ws";
import type { ClientSocket } from "./backend.js";

/** A real websocket to a port of this machine. */
export function openSocket(port: number, origin: string): Promise<ClientSocket> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`, { origin, perMessageDeflate: false });
    socket.on("error", (error) =>
      reject(new Error(`could not connect to Holochain Conductor API at ${socket.url} - ${error.message}`)),
    );
    socket.once("open", () => resolve(socket as unknown as ClientSocket));
  });
}
