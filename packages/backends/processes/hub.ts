import { createHash, randomBytes } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Rules, type Message, type NodeId, type PeerInfo } from "../../network/index.js";
import type { EventLog } from "../../trace/index.js";
import type { BackendClock, BackendOptions, Survey } from "../backend.js";
import { Directory } from "../directory.js";
import type { Channel } from "./channel.js";
import { Gate } from "./gate.js";
import { inFlightBetween } from "./in-flight.js";
import { countsAsInFlight, type Launch, type Probe, type WorkerService } from "./services.js";

interface Member {
  channel: Channel<WorkerService>;
  /** Absent until it listens. */
  peerUrl?: string;
  /** How many messages have been passed to it from here. */
  forwarded: number;
}

/** What a scenario's workers have in common: who is where, the rules, and who is waiting for news of them. */
export class Hub {
  readonly rules: Rules;
  /** Closed while some worker has yet to learn of a change to the rules. */
  readonly gate = new Gate();
  conductorCount = 0;
  readonly #members = new Map<NodeId, Member>();
  readonly #directory = new Directory();
  readonly #listeners = new Set<() => void>();
  readonly #secret = randomBytes(32).toString("hex");
  #isDiverted = false;
  #drawCount = 0;

  constructor(
    readonly options: BackendOptions,
    readonly clock: BackendClock,
    readonly log: EventLog | undefined,
  ) {
    this.rules = new Rules({
      deliver: (message) => this.#deliver(message),
      bounce: (message) => this.#bounce(message),
      setTimer: (delayMs, run) =>
        void clock.setTimer(delayMs, "pause", () => {
          run();
          this.rulesChanged();
        }),
      chance: (_fault, probability) => this.#draw() < probability,
      jitterMs: (maxMs) => Math.floor(this.#draw() * (maxMs + 1)),
      report: (outcome, message, rule, delayMs) =>
        log?.record(message.from, { type: "message", outcome, message, rule, delayMs }),
    });
  }

  /** Gives the state of things now; the worker is told of every change from here on. */
  join(
    node: NodeId,
    channel: Channel<WorkerService>,
    bootstrapServer: string | undefined,
  ): Pick<Launch, "secret" | "peerUrls" | "peers" | "conductorCount" | "isDiverted" | "isWatched"> {
    this.#members.set(node, { channel, forwarded: 0 });
    return {
      secret: this.#secret,
      peerUrls: [...this.#members].flatMap(([id, { peerUrl }]) => (peerUrl ? [[id, peerUrl] as [NodeId, string]] : [])),
      peers: this.#directory.join(node, bootstrapServer),
      conductorCount: this.conductorCount,
      isDiverted: this.#isDiverted,
      isWatched: this.#listeners.size > 0,
    };
  }

  locate(node: NodeId, peerUrl: string): void {
    const member = this.#members.get(node);
    if (member) member.peerUrl = peerUrl;
    for (const { channel } of this.#members.values()) channel.notify("locate", node, peerUrl);
  }

  async leave(node: NodeId): Promise<void> {
    if (!this.#members.delete(node)) return;
    for (const { channel } of this.#members.values()) channel.notify("locate", node, null);
    this.changed();
    await this.#spread(node, this.#directory.markDown(node));
  }

  announce(peer: PeerInfo): Promise<void> {
    return this.#spread(peer.node, this.#directory.announce(peer));
  }

  rulesChanged(): void {
    const isDiverted = this.rules.isActive || this.rules.delayed > 0;
    if (isDiverted !== this.#isDiverted) {
      this.#isDiverted = isDiverted;
      this.gate.closeUntil(this.#askAll((channel) => channel.call("divert", isDiverted)));
    }
    this.changed();
  }

  /** Resolves when every worker has taken in what it was sent, and its events have arrived. */
  flush(): Promise<void> {
    return this.#askAll((channel) => channel.call("flushLog"));
  }

  async survey(): Promise<Survey> {
    const members = [...this.#members].filter(([, { peerUrl }]) => peerUrl !== undefined);
    const forwardedBefore = members.map(([, { forwarded }]) => forwarded);
    const answers = await Promise.allSettled(members.map(([, { channel }]) => channel.call("probe")));
    const probes = new Map<NodeId, Probe>();
    answers.forEach((answer, index) => answer.status === "fulfilled" && probes.set(members[index][0], answer.value));
    const inFlight = inFlightBetween(probes);
    members.forEach(([node, { forwarded }], index) => {
      const since = forwarded - forwardedBefore[index];
      if (since > 0) inFlight.set(node, (inFlight.get(node) ?? 0) + since);
    });
    // Signals arrive on the App API's sockets. Two turns of the event loop read all that were sent before the probes' answers.
    await nextTurn();
    await nextTurn();
    return { statuses: new Map([...probes].map(([node, { status }]) => [node, status])), inFlight };
  }

  onChange(listener: () => void): () => void {
    if (this.#listeners.add(listener).size === 1) this.#watch(true);
    return () => {
      if (this.#listeners.delete(listener) && this.#listeners.size === 0) this.#watch(false);
    };
  }

  changed(): void {
    for (const listener of this.#listeners) listener();
  }

  #watch(isOn: boolean): void {
    for (const { channel } of this.#members.values()) channel.notify("watch", isOn);
  }

  async #spread(from: NodeId, peers: PeerInfo[]): Promise<void> {
    const told = [...this.#members].filter(([node]) => this.#directory.meet(from, node));
    await Promise.allSettled(told.map(([, { channel }]) => channel.call("updatePeers", peers)));
  }

  // A worker that has ended meanwhile needs no telling.
  async #askAll(ask: (channel: Channel<WorkerService>) => Promise<unknown>): Promise<void> {
    await Promise.allSettled([...this.#members.values()].map(({ channel }) => ask(channel)));
  }

  #deliver(message: Message): void {
    const receiver = this.#members.get(message.to);
    if (!receiver) return this.#bounce(message);
    if (countsAsInFlight(message)) receiver.forwarded++;
    receiver.channel.notify("deliver", message);
  }

  #bounce(message: Message): void {
    const sender = this.#members.get(message.from);
    if (sender && countsAsInFlight(message)) sender.forwarded++;
    sender?.channel.notify("bounce", message);
  }

  /** From 0 up to 1. The seed fixes the draws, though not which message meets which. */
  #draw(): number {
    return createHash("sha256").update(`${this.options.seed} ${this.#drawCount++}`).digest().readUInt32BE() / 2 ** 32;
  }
}
