import { timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { createWebSocketStream, WebSocketServer, type WebSocket } from "ws";
import { digestOf } from "../digest.js";
import { hostScript } from "../host-script.js";
import { Session } from "./session.js";
import { BUILD_HEADER, FRAME_OVERHEAD_BYTES } from "../services.js";

export interface ServerSettings {
  token: string;
  port: number;
  bind: string;
  /** By default, the address that each client connected to. */
  peerAddress?: string;
  tls?: { cert: Buffer; key: Buffer };
  maxConductors: number;
  maxUploadBytes: number;
  version: string;
  report(message: string): void;
}

/** Runs conductors for whoever has the token. Each connection is a scenario, with processes and a folder of its own. */
export class HostServer {
  readonly #http: ReturnType<typeof createServer>;
  readonly #sessions = new Set<Session>();
  readonly #script = hostScript();
  readonly #conductors = new Set<object>();

  constructor(private readonly settings: ServerSettings) {
    const sockets = new WebSocketServer({ noServer: true, maxPayload: settings.maxUploadBytes + FRAME_OVERHEAD_BYTES });
    this.#http = settings.tls ? createSecureServer(settings.tls) : createServer();
    this.#http.on("request", (request, response) => this.#answer(request, response));
    this.#http.on("upgrade", (request, connection, head) => {
      connection.on("error", () => {});
      const refusal = this.#refusalOf(request);
      if (refusal) this.#refuse(request, connection, ...refusal);
      else sockets.handleUpgrade(request, connection, head, (socket) => this.#serve(socket, request));
    });
  }

  /** Resolves to the port. */
  async listen(): Promise<number> {
    await once(this.#http.listen(this.settings.port, this.settings.bind), "listening");
    return (this.#http.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    this.#http.close();
    this.#http.closeAllConnections();
    for (const session of this.#sessions) session.end();
    await Promise.allSettled([...this.#sessions].map(({ ended }) => ended));
  }

  #answer({ url = "" }: IncomingMessage, response: ServerResponse): void {
    if (url.split("?")[0] !== "/health") return void response.writeHead(404).end("The only route is /health.\n");
    const { version, maxConductors } = this.settings;
    const health = { version, scenarios: this.#sessions.size, conductors: this.#conductors.size, maxConductors };
    response
      .writeHead(200, { "content-type": "application/json", connection: "close" })
      .end(`${JSON.stringify(health)}\n`);
  }

  #refusalOf({ headers }: IncomingMessage): [status: number, reason: string] | undefined {
    const { token, version } = this.settings;
    const [given, expected] = [headers.authorization ?? "", `Bearer ${encodeURIComponent(token)}`].map(digestOf);
    if (!timingSafeEqual(Buffer.from(given), Buffer.from(expected)))
      return [401, "It refused the token. Set FERMATA_TOKEN to the one that `fermata serve` was given."];
    if (headers.origin !== undefined) return [403, "It takes no connections from web pages."];
    const { digest } = this.#script;
    if (headers[BUILD_HEADER] === digest) return undefined;
    const theirs = /^[\da-f]{12}/.exec(String(headers[BUILD_HEADER]))?.[0] ?? "unknown";
    return [
      409,
      `It runs another version of Fermata: ${version}, build ${digest.slice(0, 12)}, while the test's build is ${theirs}. Install the same on both.`,
    ];
  }

  #refuse(request: IncomingMessage, connection: Duplex, status: number, reason: string): void {
    this.settings.report(`Refused ${plain(request.socket.remoteAddress)}: ${STATUS_CODES[status]}`);
    const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, "connection: close", `${BUILD_HEADER}: refused`];
    const response = [...head, `content-length: ${Buffer.byteLength(reason)}`, "", reason].join("\r\n");
    connection.end(response, () => connection.destroy());
  }

  #serve(socket: WebSocket, { socket: connection }: IncomingMessage): void {
    const { peerAddress, maxUploadBytes, report } = this.settings;
    const stream = createWebSocketStream(socket).on("error", () => {});
    const clientAddress = plain(connection.remoteAddress);
    let folder: string;
    try {
      folder = mkdtempSync(join(tmpdir(), "fermata-host-"));
    } catch (error) {
      return socket.close(
        1011,
        `It cannot make a folder (${(error as NodeJS.ErrnoException).code}). Set TMPDIR there.`,
      );
    }
    const session = new Session(stream, stream, {
      script: this.#script.path,
      folder,
      ownAddress: peerAddress ?? plain(connection.localAddress),
      clientAddress,
      limits: { maxUploadBytes, reserve: () => this.#reserve() },
    });
    this.#sessions.add(session);
    report(`A scenario from ${clientAddress} began`);
    void session.ended
      .catch((error: Error) => report(`Cannot remove ${folder}: ${error.message}`))
      .then(() => {
        this.#sessions.delete(session);
        socket.terminate();
        report(`A scenario from ${clientAddress} ended`);
      });
  }

  #reserve(): () => void {
    const { maxConductors } = this.settings;
    if (this.#conductors.size >= maxConductors)
      throw new Error(`It is at its limit of ${maxConductors} conductors. Add hosts, or raise --max-conductors there.`);
    const place = {};
    this.#conductors.add(place);
    return () => void this.#conductors.delete(place);
  }
}

/** A socket that listens on both families gives an IPv4 address in IPv6's form. */
function plain(address: string | undefined): string | undefined {
  return address?.replace(/^::ffff:(?=\d+\.)/, "");
}
