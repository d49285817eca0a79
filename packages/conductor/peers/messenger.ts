import type { MessageBody, NodeId } from "../../network/index.js";
import type { DnaHash } from "../../protocol/index.js";
import type { Runtime } from "../work/runtime.js";
import { inBatches } from "./batches.js";
import type { Peers } from "./peers.js";
import type { Traffic } from "./traffic.js";

export type Body<Type> = Extract<MessageBody, { type: Type }>;
type Request = Omit<Body<"get">, "request"> | Omit<Body<"call">, "request">;
export type Reply = Body<"get-response" | "call-response"> | { type: "timeout" | "unreachable" };

interface RequestOptions {
  timeoutMs?: number;
  /** The invocation that asks. */
  call?: string;
  /** The receiver will not answer, so the request only waits for its time-out. */
  isIgnored?: boolean;
}

/** One DNA's messages to other nodes, and the requests among them that await their reply. */
export class Messenger {
  readonly counts = { sent: 0, received: 0, queriesAnswered: 0 };
  private readonly pending = new Map<string, { settle(reply: Reply): void; cancelTimer(): void }>();

  constructor(
    readonly runtime: Runtime,
    readonly dna: DnaHash,
    readonly peers: Peers,
    private readonly traffic: Pick<Traffic, "post">,
  ) {}

  send(to: NodeId, whole: MessageBody, call?: string): void {
    const { runtime, dna } = this;
    this.counts.sent++;
    for (const body of inBatches(whole))
      this.traffic.post({ id: runtime.nextId("m"), from: runtime.config.node, to, dna, body }, call);
  }

  /** Returns a function that stops waiting. */
  request(to: NodeId, body: Request, options: RequestOptions, settle: (reply: Reply) => void): () => void {
    const { env, config } = this.runtime;
    const request = this.runtime.nextId("r");
    const cancelTimer = env.clock.setTimer(options.timeoutMs ?? config.requestTimeoutMs, "timeout", () =>
      this.settle(request, { type: "timeout" }),
    );
    this.pending.set(request, { settle, cancelTimer });
    if (!options.isIgnored && !this.peers.isDown(to)) this.send(to, { ...body, request }, options.call);
    return () => void (this.pending.delete(request) && cancelTimer());
  }

  /** A reply that comes late or twice finds nobody waiting. */
  settle(request: string, reply: Reply): void {
    const pending = this.pending.get(request);
    if (!pending) return;
    this.pending.delete(request);
    pending.cancelTimer();
    pending.settle(reply);
  }
}
