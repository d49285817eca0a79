import { createHash } from "node:crypto";
import type { Message, NodeId } from "../../../network/index.js";
import type { EventLog } from "../../../trace/index.js";
import { countsAsInFlight, type Launch, type Probe } from "../services.js";
import { PeerLinks, type ByteCount, type PeerAddress } from "./peer-links.js";
import { ReceiptBatches } from "./receipt-batches.js";

export interface PostEvents {
  /** Hands a message to the rules in the test's process. */
  route(message: Message): void;
  receive(message: Message): void;
  undeliverable(message: Message): void;
  failed(reason: string): void;
  changed(): void;
}

/** A conductor's messages, out and in: straight between workers, or by way of the rules while there are any. */
export class Post {
  readonly #urls: Map<NodeId, string>;
  readonly #links: PeerLinks;
  /** By request id, so that they fail at once if their receiver goes down. */
  readonly #unanswered = new Map<string, Message>();
  readonly #receipts = new ReceiptBatches((message) => this.#sendNow(message));
  #isDiverted: boolean;
  #isWatched: boolean;

  constructor(
    launch: Launch,
    private readonly log: EventLog | undefined,
    private readonly events: PostEvents,
  ) {
    this.#urls = new Map(launch.peerUrls);
    this.#isDiverted = launch.isDiverted;
    this.#isWatched = launch.isWatched;
    this.#links = new PeerLinks(launch.config.node, launch.secret, {
      arrived: (message) => this.deliver(message),
      lost: (peer, unsent) => {
        const requests = [...this.#unanswered.values()].filter(({ to }) => to === peer);
        for (const message of new Set([...unsent, ...requests])) this.bounce(message);
        events.changed();
      },
      failed: events.failed,
      changed: events.changed,
    });
  }

  listen(address?: PeerAddress): Promise<string> {
    return this.#links.listen(address);
  }

  /** Receipts wait for others only while the test neither waits for the network nor has rules for it. */
  send(message: Message): void {
    if (this.#isWatched || this.#isDiverted || !this.#receipts.keep(message)) this.#sendNow(message);
  }

  deliver(message: Message): void {
    this.log?.record(message.to, { type: "message", outcome: "delivered", message });
    const { body } = message;
    if (body.type === "get-response" || body.type === "call-response") this.#unanswered.delete(body.request);
    this.events.receive(message);
    if (countsAsInFlight(message)) this.events.changed();
  }

  bounce(message: Message): void {
    this.log?.record(message.from, { type: "message", outcome: "bounced", message });
    const { body } = message;
    if (body.type === "get" || body.type === "call") this.#unanswered.delete(body.request);
    this.events.undeliverable(message);
    if (countsAsInFlight(message)) this.events.changed();
  }

  locate(node: NodeId, url: string | null): void {
    if (url !== null) return void this.#urls.set(node, url);
    this.#urls.delete(node);
    this.#links.disconnect(node);
  }

  /** In the form that Holochain reports: a server, then an id. */
  urlOf(node: NodeId): string {
    const server = this.#urls.get(node)?.replace(/^ws/, "http") ?? "http://offline.invalid:80";
    return `${server}/${createHash("sha256").update(node).digest("hex")}`;
  }

  /** Of what went straight between the two. */
  bytesExchanged(node: NodeId): ByteCount {
    return this.#links.bytesExchanged(node);
  }

  divert(isOn: boolean): void {
    this.#receipts.flush();
    this.#isDiverted = isOn;
  }

  watch(isOn: boolean): void {
    this.#receipts.flush();
    this.#isWatched = isOn;
  }

  tallies(): Pick<Probe, "sent" | "received"> {
    this.#receipts.flush();
    return this.#links.tallies();
  }

  close(): void {
    this.#receipts.flush();
    this.#links.close();
  }

  #sendNow(message: Message): void {
    this.log?.record(message.from, { type: "message", outcome: "sent", message });
    const { body } = message;
    if (body.type === "get" || body.type === "call") this.#unanswered.set(body.request, message);
    const url = this.#urls.get(message.to);
    // The test's process knows best whether a node without a URL is down or just starting.
    if (!this.#isDiverted && url !== undefined) return this.#links.send(url, message);
    try {
      this.events.route(message);
    } catch (error) {
      this.events.failed(`it cannot send a ${body.type} to ${message.to}. ${(error as Error).message}`);
    }
  }
}
