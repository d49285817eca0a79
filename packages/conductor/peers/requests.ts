import type { MessageBody, NodeId } from "../../network/index.js";
import type { Space } from "../dht/space.js";

export type Reply =
  Extract<MessageBody, { type: "get-response" | "call-response" }> | { type: "timeout" } | { type: "unreachable" };

/** Requests to other nodes that await their reply. */
export class Requests {
  private readonly pending = new Map<string, { settle(reply: Reply): void; cancelTimer(): void }>();

  constructor(private readonly space: Space) {}

  /** Returns a function that stops waiting. */
  send(
    to: NodeId,
    body: (request: string) => MessageBody,
    timeoutMs: number | undefined,
    settle: (reply: Reply) => void,
    call?: string,
  ): () => void {
    const { space } = this;
    const request = space.conductor.nextId("r");
    const cancelTimer = space.env.clock.setTimer(timeoutMs ?? space.config.requestTimeoutMs, "timeout", () =>
      this.settle(request, { type: "timeout" }),
    );
    this.pending.set(request, { settle, cancelTimer });
    space.send(to, body(request), call);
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
