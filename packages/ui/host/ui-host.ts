import { randomBytes } from "node:crypto";
import { STATUS_CODES, type IncomingMessage, type ServerResponse } from "node:http";
import { pipeline, type Duplex } from "node:stream";
import { WebSocketServer, type WebSocket } from "ws";
import { MAX_REQUEST_BYTES } from "../../platform/index.js";
import { cookiePrefixOf } from "../launcher/cookie-names.js";
import { LINK_PATH } from "../launcher/link.js";
import { plainAnswer, type Answer, type UiSource } from "../sources/source.js";
import type { UiAgent } from "./agent.js";
import { isSecret, relayToApp } from "./app-relay.js";
import { withOwnCookies, withPrefixedCookies } from "./cookies.js";
import { withScript } from "./documents.js";
import { launcherScript } from "./launcher-script.js";
import { listenOnLoopbacks, type Listening } from "./loopbacks.js";
import { OpenCalls } from "./open-calls.js";
import { PageLink } from "./page-link.js";
import { refusalOfStranger } from "./strangers.js";

/** A dev server may let any site read its pages, which here hold a secret, and may forbid the network page's frames. */
const DROPPED_HEADERS = /^(access-control-|x-frame-options$)/;

export interface UiHostOptions {
  /** Any free one by default. */
  port?: number;
  /** The one other origin that may show its pages in a frame. */
  framedBy?: string;
}

/** A launcher's window for one agent: an origin of its own, which serves the UI, the App API and a signer. */
export class UiHost {
  readonly #token = randomBytes(64);
  readonly #secret = randomBytes(32).toString("hex");
  readonly #calls = new OpenCalls();
  readonly #links = new Set<PageLink>();
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_REQUEST_BYTES });
  #listening!: Listening;

  static async start(agent: UiAgent, source: UiSource, { port = 0, framedBy }: UiHostOptions = {}): Promise<UiHost> {
    const host = new UiHost(agent, source, framedBy);
    host.#listening = await listenOnLoopbacks(port, {
      request: (request, response) => void host.#respond(request, response).catch(() => response.destroy()),
      upgrade: (request, socket, head) => host.#upgrade(request, socket, head),
    });
    return host;
  }

  /** `agent` and `source` may be replaced. Pages that are loaded afterwards get the new ones. */
  private constructor(
    public agent: UiAgent,
    public source: UiSource,
    private readonly framedBy = "",
  ) {}

  get port(): number {
    return this.#listening.port;
  }

  /** The client connects to "localhost", so only under that name does a policy of `'self'` admit its socket. */
  get url(): string {
    return `http://localhost:${this.port}${this.source.startPath}`;
  }

  /** The functions that its pages are calling. */
  get openCalls(): string[] {
    return this.#calls.names;
  }

  /** Resolves when the calls that its pages have begun are answered. */
  callsAnswered(): Promise<void> {
    return this.#calls.answered(() => Promise.all([...this.#links].map((link) => link.ping())));
  }

  reloadPages(): void {
    for (const link of this.#links) link.reload();
  }

  close(): void {
    this.#listening.close();
  }

  async #respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, headers, body } = await this.#answer(request).catch(({ message }) => plainAnswer(500, message));
    for (const [name, value] of Object.entries(headers)) {
      if (value !== undefined && !DROPPED_HEADERS.test(name)) response.setHeader(name, value);
    }
    response.appendHeader("content-security-policy", `frame-ancestors 'self' ${this.framedBy}`.trim());
    response.setHeader("cross-origin-resource-policy", "same-origin");
    // Without it, pages on two ports could set `document.domain` and reach into each other.
    response.setHeader("origin-agent-cluster", "?1");
    response.statusCode = status;
    if (ArrayBuffer.isView(body)) response.end(body);
    else pipeline(body, response, () => {});
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    const refusal = refusalOfStranger(request);
    if (refusal) return plainAnswer(403, refusal);
    if (!request.url?.startsWith("/")) return plainAnswer(400, "Ask for a path, which starts with a slash.");
    const port = request.socket.localPort!;
    request.headers = withOwnCookies(request.headers, cookiePrefixOf(port));
    const script = await launcherScript({
      port,
      appId: this.agent.appId,
      token: [...this.#token],
      secret: this.#secret,
    });
    const answer = await withScript(request, await this.source.answer(request), script);
    return { ...answer, headers: withPrefixedCookies(answer.headers, cookiePrefixOf(port)) };
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const refuse = (status: number): void =>
      void socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n\r\n`, () =>
        socket.destroy(),
      );
    const accept = (serve: (page: WebSocket) => void): void =>
      this.#sockets.handleUpgrade(request, socket, head, (page) => serve(page.on("error", () => {})));
    const protocol = request.headers["sec-websocket-protocol"];

    if (refusalOfStranger(request)) return refuse(403);
    if (request.url === LINK_PATH) {
      const hasSecret = isSecret(Buffer.from(protocol ?? ""), Buffer.from(this.#secret));
      return hasSecret ? accept((page) => this.#link(page)) : refuse(403);
    }
    // The client asks for just this. Vite's socket may have the same path, but names a protocol.
    if (request.url === "/" && protocol === undefined) {
      // A client forgets its token if a socket opens and closes at once, and could then never reconnect.
      if (!this.agent.isRunning) return refuse(503);
      return accept((page) => relayToApp(page, this.#token, this.agent, this.#calls));
    }
    if (!this.source.upgrade) return refuse(404);
    request.headers = withOwnCookies(request.headers, cookiePrefixOf(request.socket.localPort!));
    this.source.upgrade(request, socket, head);
  }

  #link(page: WebSocket): void {
    const link = new PageLink(page, this.agent, this.#calls);
    this.#links.add(link);
    page.on("close", () => this.#links.delete(link));
  }
}
