import type { WebSocket } from "ws";
import { ALLOWED_ORIGIN, type Conductor } from "../../scenario/index.js";
import type { Listening } from "../../ui/index.js";
import { serveLoopback, type Door } from "./loopback-server.js";

const MAX_FRAME_BYTES = 256 * 1024 * 1024;

/**
 * A port for a UI in front of a conductor's Admin or App API. Unlike the conductor's own, it stays the same across
 * restarts, and it can admit loopback pages on any port without admitting the whole web.
 */
export function openGateway(door: Door, conductor: Conductor, api: "admin" | "app"): Promise<Listening> {
  return serveLoopback(door, {
    maxMessageBytes: MAX_FRAME_BYTES,
    socket: (outer) => void relay(outer, conductor, api).catch(() => outer.terminate()),
  });
}

async function relay(outer: WebSocket, conductor: Conductor, api: "admin" | "app"): Promise<void> {
  outer.pause();
  const port = api === "app" ? await conductor.connected.appPort() : Number(conductor.adminWs().client.url?.port);
  const inner = await conductor.node.connect(port, ALLOWED_ORIGIN);
  if (outer.readyState !== outer.OPEN) return inner.close();
  inner.onmessage = ({ data }) => outer.send(data);
  inner.addEventListener("close", () => outer.close());
  outer.on("message", (frame: Buffer) => inner.readyState === inner.OPEN && inner.send(frame));
  outer.on("close", () => inner.close());
  outer.resume();
}
