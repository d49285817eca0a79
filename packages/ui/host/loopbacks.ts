import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { Duplex } from "node:stream";

/** A port that is free on one address may be taken on the other. */
const BIND_ATTEMPTS = 5;

export interface Listening {
  port: number;
  /** Also ends its connections. */
  close(): void;
}

interface Listeners {
  request: RequestListener;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/** HTTP on IPv4's and IPv6's loopback at one port, so that "localhost" cannot lead a browser to another program. */
export async function listenOnLoopbacks(port: number, listeners: Listeners, attempt = 1): Promise<Listening> {
  const ipv4 = await listen("127.0.0.1", port, listeners);
  try {
    const ipv6 = await listen("::1", ipv4.port, listeners);
    return { port: ipv4.port, close: () => [ipv4, ipv6].forEach((server) => server.close()) };
  } catch (error) {
    // Any other failure means that the machine has no IPv6.
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") return ipv4;
    ipv4.close();
    if (port !== 0 || attempt === BIND_ATTEMPTS) throw error;
    return listenOnLoopbacks(port, listeners, attempt + 1);
  }
}

async function listen(address: string, port: number, { request, upgrade }: Listeners): Promise<Listening> {
  const connections = new Set<Socket>();
  const server = createServer(request).on("upgrade", upgrade);
  // Hanging up on an idle client can cross with its next request, which would then fail.
  server.keepAliveTimeout = 0;
  server.on("connection", (connection) => {
    connections.add(connection);
    // After an upgrade, Node no longer listens for a connection's errors. One that fails also closes.
    connection.on("error", () => {}).on("close", () => connections.delete(connection));
  });
  await once(server.listen(port, address), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const connection of connections) connection.destroy();
    },
  };
}
