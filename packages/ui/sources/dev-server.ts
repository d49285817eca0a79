import { once } from "node:events";
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { connect, type LookupFunction, type Socket } from "node:net";
import { pipeline, type Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { isLoopback } from "../../conductor/index.js";
import { plainAnswer, type Answer, type UiSource } from "./source.js";

/** A dev server is often started together with the network, and needs a moment. */
const START_ATTEMPTS = 20;
const ATTEMPT_EVERY_MS = 100;

/** A server that listens on "localhost" has only one of these, and which one differs between machines. */
const bothLoopbacks: LookupFunction = (_name, _options, done) =>
  done(null, [
    { address: "127.0.0.1", family: 4 },
    { address: "::1", family: 6 },
  ]);

/** Passes requests and websockets on to a server such as Vite's, which sees them as coming from its own pages. */
export class DevServer implements UiSource {
  readonly startPath: string;

  static async at(text: string): Promise<DevServer> {
    if (!isLoopback(text)) {
      throw new Error(`${text} is not a URL on this machine. A dev server must be at localhost, 127.0.0.1 or [::1].`);
    }
    const server = new DevServer(new URL(text));
    for (let attempt = 1; ; attempt++) {
      try {
        (await server.#connect()).destroy();
        return server;
      } catch (error) {
        if (attempt === START_ATTEMPTS) throw new Error(server.#downText(error));
        await sleep(ATTEMPT_EVERY_MS);
      }
    }
  }

  private constructor(private readonly url: URL) {
    this.startPath = url.pathname + url.search + url.hash;
  }

  async answer(request: IncomingMessage): Promise<Answer> {
    try {
      const socket = await this.#connect();
      const headers = { ...this.#headersOf(request), "accept-encoding": "identity", connection: "close" };
      const asking = httpRequest({
        createConnection: () => socket,
        method: request.method,
        path: request.url,
        headers,
      });
      // Once the answer has begun, its body reports a failure.
      request.pipe(asking.on("error", () => {}));
      const [body] = (await once(asking, "response")) as [IncomingMessage];
      const { connection, "keep-alive": keepAlive, "transfer-encoding": encoding, ...passed } = body.headers;
      if (passed.location) passed.location = this.#withoutOwnOrigin(passed.location);
      return { status: body.statusCode ?? 502, headers: passed, body };
    } catch (error) {
      return plainAnswer(502, `${this.#downText(error)} This page tries again by itself.`, { refresh: "2" });
    }
  }

  upgrade(request: IncomingMessage, browser: Duplex, head: Buffer): void {
    const fields = Object.entries(this.#headersOf(request)).map(([name, value]) => `${name}: ${value}\r\n`);
    this.#connect().then(
      (server) => {
        server.write(`GET ${request.url} HTTP/1.1\r\n${fields.join("")}\r\n`, "latin1");
        server.write(head);
        pipeline(browser, server, browser, () => server.destroy());
      },
      () => browser.destroy(),
    );
  }

  async #connect(): Promise<Socket> {
    const { protocol, hostname, port } = this.url;
    const isTls = protocol === "https:";
    const host = hostname.replace(/[[\]]/g, "");
    const address = { host, port: Number(port || (isTls ? 443 : 80)), lookup: bothLoopbacks, autoSelectFamily: true };
    // A dev server signs its own certificate, and the connection does not leave this machine.
    const socket = isTls ? connectTls({ ...address, rejectUnauthorized: false }) : connect(address);
    await once(socket, isTls ? "secureConnect" : "connect");
    return socket;
  }

  /** Vite and others refuse a host or an origin that is not their own. */
  #headersOf({ headers }: IncomingMessage): IncomingHttpHeaders {
    return { ...headers, host: this.url.host, ...(headers.origin && { origin: this.url.origin }) };
  }

  /** A redirect to the server itself would take the page away from its agent. */
  #withoutOwnOrigin(location: string): string {
    const { origin } = this.url;
    return location === origin ? "/" : location.startsWith(`${origin}/`) ? location.slice(origin.length) : location;
  }

  #downText(error: unknown): string {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ECONNREFUSED" ? "nothing listens there (ECONNREFUSED)" : message.trim() || code;
    const isAddress = !this.url.hostname.endsWith("localhost");
    const advice = isAddress ? "Start it, or try localhost in place of the address." : "Start it, or check the port.";
    return `Cannot reach the dev server at ${this.url.origin}: ${cause}. ${advice}`;
  }
}
