import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { unescape } from "node:querystring";
import { WebSocket } from "ws";
import type { Message, NodeId } from "../../../network/index.js";
import { type Op, pack, Packed } from "../../../protocol/index.js";
import { LENGTH_BYTES, toFrame } from "../frames.js";
import { countsAsInFlight, type Probe, type Tally } from "../services.js";
import { readMessage } from "./message-shape.js";
import { LOOPBACK, serveSockets, type SocketServer } from "./socket-server.js";

export interface LinkEvents {
  arrived(message: Message): void;
  /** The way to a peer has closed, or never opened. `unsent` are the messages that were waiting for it. */
  lost(peer: NodeId, unsent: Message[]): void;
  /** A message could not be written or read. */
  failed(reason: string): void;
  /** The tallies have changed other than by a message. */
  changed(): void;
}

export interface ByteCount {
  sent: number;
  received: number;
}

export interface PeerAddress {
  bound: string;
  advertised: string;
}

/** A cut link can leave one end of a connection open, whose tally would count as in flight for ever. */
const KEEP_ALIVE_MS = 3000;

interface Link {
  socket: WebSocket;
  tally: Tally;
  unsent: Message[];
}

/** One websocket to each peer that this node writes to, and one from each that writes to it. */
export class PeerLinks {
  readonly #outgoing = new Map<NodeId, Link>();
  readonly #incoming = new Set<Tally>();
  readonly #bytes = new Map<NodeId, ByteCount>();
  #server: SocketServer | undefined;

  constructor(
    private readonly node: NodeId,
    private readonly secret: string,
    private readonly events: LinkEvents,
  ) {}

  /** Resolves to the URL at which peers reach it. */
  async listen({ bound, advertised }: PeerAddress = { bound: LOOPBACK, advertised: LOOPBACK }): Promise<string> {
    this.#server = await serveSockets(
      0,
      (request) => (this.#isPeer(request) ? (socket) => this.#read(socket, request) : null),
      bound,
    );
    return `ws://${advertised.includes(":") ? `[${advertised}]` : advertised}:${this.#server.port}`;
  }

  send(url: string, message: Message): void {
    const link = this.#outgoing.get(message.to) ?? this.#open(message.to, url);
    if (countsAsInFlight(message)) link.tally.count++;
    if (link.socket.readyState === WebSocket.OPEN) this.#write(link.socket, message);
    else link.unsent.push(message);
  }

  disconnect(peer: NodeId): void {
    const link = this.#outgoing.get(peer);
    this.#outgoing.delete(peer);
    link?.socket.terminate();
    this.events.lost(peer, link?.unsent ?? []);
  }

  tallies(): Pick<Probe, "sent" | "received"> {
    return { sent: [...this.#outgoing.values()].map(({ tally }) => tally), received: [...this.#incoming] };
  }

  bytesExchanged(peer: NodeId): ByteCount {
    const count = this.#bytes.get(peer) ?? { sent: 0, received: 0 };
    this.#bytes.set(peer, count);
    return count;
  }

  close(): void {
    this.#server?.close();
    for (const { socket } of this.#outgoing.values()) socket.terminate();
    this.#outgoing.clear();
  }

  #write(socket: WebSocket, message: Message): void {
    try {
      const body = toFrame(withPackedOps(message)).subarray(LENGTH_BYTES);
      this.bytesExchanged(message.to).sent += body.length;
      socket.send(body);
    } catch (error) {
      this.events.failed(`it cannot send a ${message.body.type} to ${message.to}. ${(error as Error).message}`);
    }
  }

  #open(peer: NodeId, url: string): Link {
    const connection = randomUUID();
    const socket = new WebSocket(url, {
      headers: {
        authorization: credentials(this.secret, peer),
        "fermata-connection": connection,
        "fermata-node": encodeURIComponent(this.node),
      },
      perMessageDeflate: false,
      // Masking protects proxies from browsers, and there is neither here.
      generateMask: (mask) => void mask.fill(0),
    });
    const link: Link = { socket, tally: { connection, peer, count: 0 }, unsent: [] };
    this.#outgoing.set(peer, link);
    socket.once("upgrade", (response) => response.socket.setKeepAlive(true, KEEP_ALIVE_MS));
    socket.once("open", () => link.unsent.splice(0).forEach((message) => this.#write(socket, message)));
    socket.on("error", () => {});
    socket.once("close", () => this.#outgoing.get(peer) === link && this.disconnect(peer));
    return link;
  }

  // Every browser sends an origin, and no peer does.
  #isPeer({ headers }: IncomingMessage): boolean {
    const given = Buffer.from(headers.authorization ?? "");
    const expected = Buffer.from(credentials(this.secret, this.node));
    return headers.origin === undefined && given.length === expected.length && timingSafeEqual(given, expected);
  }

  #read(socket: WebSocket, { headers, socket: connection }: IncomingMessage): void {
    connection.setKeepAlive(true, KEEP_ALIVE_MS);
    const peer = unescape(String(headers["fermata-node"]));
    const tally: Tally = { connection: String(headers["fermata-connection"]), peer, count: 0 };
    this.#incoming.add(tally);
    socket.on("message", (frame: Buffer) => {
      let message: Message;
      try {
        message = readMessage(frame);
      } catch (error) {
        socket.terminate();
        return this.events.failed(`it cannot read a message from ${peer}: ${(error as Error).message}`);
      }
      if (countsAsInFlight(message)) tally.count++;
      this.bytesExchanged(peer).received += frame.length;
      this.events.arrived(message);
    });
    socket.once("close", () => {
      this.#incoming.delete(tally);
      this.events.changed();
    });
  }
}

const packedBodies = new WeakMap<Op[], Packed>();

/** An author sends the same list of ops to each of its peers in turn. */
function withPackedOps(message: Message): object {
  const { id, from, to, dna, body } = message;
  if (body.type !== "publish") return message;
  if (!packedBodies.has(body.ops)) packedBodies.set(body.ops, new Packed(pack(body)));
  return { id, from, to, dna, body: packedBodies.get(body.ops) };
}

/** Bound to the receiver, since a port that one node gave up may be given to another. */
function credentials(secret: string, receiver: NodeId): string {
  return `Bearer ${createHmac("sha256", secret).update(receiver).digest("hex")}`;
}
