import type { IncomingMessage, ServerResponse } from "node:http";
import { hashFromBytes } from "../../protocol/index.js";
import { recentLog, runOf } from "../../trace/index.js";
import { refusalOfStranger } from "../../ui/index.js";
import type { LiveNetwork } from "./live-network.js";
import { refuse } from "./loopback-server.js";
import { NETWORK_PAGE } from "./page-code.js";
import { FEED_PATH, PAGE_PATH, type Feed, type NetworkState } from "./page/state.js";
import type { Seat } from "./seats.js";

/** The page shows this many of the newest events, since the whole trace is decoded again for each update. */
export const SHOWN_EVENTS = 4000;
const UPDATE_EVERY_MS = 200;
/** On a busy network, updates come less often, so that they take no more than this share of the process's time. */
const TIME_SHARE = 0.1;

/** A browser that opens the JSON-RPC port is led to the page too. */
export function isForPage({ method, url, headers }: IncomingMessage): boolean {
  return method === "GET" && (url === PAGE_PATH || url === FEED_PATH || Boolean(headers.accept?.includes("text/html")));
}

/** Serves the page for the whole network, and keeps every open one up to date by server-sent events. */
export class NetworkPage {
  /** What last became of a rebuilt bundle. */
  news: NetworkState["news"];
  /** For each open page, the last of each kind that it was sent. */
  readonly #readers = new Map<ServerResponse, Partial<Record<keyof Feed, string>>>();
  #trace = { total: -1, json: "" };
  #isUpdating = false;

  constructor(
    readonly url: URL,
    private readonly title: string,
    private readonly network: LiveNetwork,
    private readonly seats: Seat[],
  ) {}

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // The trace has every player's private data, so the other origins that JSON-RPC admits get nothing here.
    const refusal = refusalOfStranger(request);
    if (refusal) return refuse(response, 403, refusal);
    response.setHeader("cache-control", "no-store").setHeader("cross-origin-resource-policy", "same-origin");
    if (request.url === FEED_PATH) return this.#feed(response);
    // Under another name of loopback the UIs would be frames of a foreign site, with storage that their own tabs lack.
    if (request.url !== PAGE_PATH || request.headers.host !== this.url.host) {
      return void response.writeHead(302, { location: this.url.href }).end();
    }
    const head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">';
    const html = `<!doctype html><html lang="en">${head}<title>Fermata</title>${await NETWORK_PAGE.text()}<body>`;
    const headers = { "content-security-policy": "frame-ancestors 'none'", "origin-agent-cluster": "?1" };
    response.writeHead(200, { "content-type": "text/html; charset=utf-8", ...headers }).end(html);
  }

  #feed(response: ServerResponse): void {
    response.writeHead(200, { "content-type": "text/event-stream" });
    this.#readers.set(response, {});
    response.on("close", () => this.#readers.delete(response));
    if (!this.#isUpdating) this.#update();
  }

  #update(): void {
    this.#isUpdating = this.#readers.size > 0;
    if (!this.#isUpdating) return;
    const startMs = performance.now();
    this.#send("state", JSON.stringify(this.#state()));
    this.#send("trace", this.#traceJson());
    const delayMs = Math.max(UPDATE_EVERY_MS, (performance.now() - startMs) / TIME_SHARE);
    // The conductors' latest events are gathered first, so that none is shown without its cause.
    const next = (): void => void this.network.scenario.backend.flushLog?.().then(() => this.#update());
    setTimeout(next, delayMs).unref();
  }

  /** A page that is slow to read misses updates, and gets the newest when it has caught up. */
  #send(kind: keyof Feed, json: string): void {
    for (const [response, sent] of this.#readers) {
      if (sent[kind] === json || response.writableNeedDrain) continue;
      sent[kind] = json;
      response.write(`event: ${kind}\ndata: ${json}\n\n`);
    }
  }

  #state(): NetworkState {
    const { title, network, news } = this;
    const players = this.seats.map(({ name, uiUrl, adminPort, appPort }) => {
      const agent = hashFromBytes(network.player(name).agentPubKey);
      return { name, agent, uiUrl, adminPort, appPort, heldRecords: network.heldRecords(name) };
    });
    const { lateRecordsMs } = network.scenario.world.settings;
    return { title, players, faults: network.status, lateRecordsMs, news };
  }

  #traceJson(): string {
    const log = this.network.scenario.backend.log!;
    if (log.total !== this.#trace.total) {
      const run: Feed["trace"] = runOf(recentLog(log, SHOWN_EVENTS), { nodes: this.seats.map(({ name }) => name) });
      this.#trace = { total: log.total, json: JSON.stringify(run) };
    }
    return this.#trace.json;
  }
}
