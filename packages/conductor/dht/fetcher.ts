import type { DhtQuery, NodeId, PeerInfo } from "../../network/index.js";
import type { ChainOp, GetOptions, Op } from "../../protocol/index.js";
import { after, HostError, type Eventual } from "../../ribosome/index.js";
import type { Answer } from "./authority.js";
import { isGenuine } from "./genuine.js";
import type { Member } from "./member.js";

const AUTHORITIES_ASKED = 3;
const NOTHING: Answer = { ops: [], rejected: [] };

/** Validation, which must hear of what a fetch brings. */
interface Validating {
  admit(warrants: Op[]): unknown;
  wakeDependents(op: Op): void;
}

/** Asks authorities for what they hold at a basis. */
export class Fetcher {
  private turn = 0;
  private readonly foundDown = new WeakSet<PeerInfo>();

  constructor(
    private readonly member: Member,
    private readonly intake: () => Validating,
  ) {}

  /** Asks, and keeps the answer in the cache. */
  fetch(query: DhtQuery, options: GetOptions, count: number = AUTHORITIES_ASKED): Eventual<void> {
    return after(this.ask(query, options, count), ({ ops, rejected }) => {
      const { member } = this;
      const fresh = ops.filter((op): op is ChainOp => op.type !== "Warrant" && !member.shard.isCached(op.hash));
      if (fresh.length === 0) return;
      member.keep({ type: "space-cached", dna: member.dna, ops: fresh, rejected });
      for (const op of fresh) this.intake().wakeDependents(op);
    });
  }

  /** The first answer that is not empty wins. It fails only if no authority answers at all. */
  ask(query: DhtQuery, { timeoutMs }: GetOptions, count: number = AUTHORITIES_ASKED): Eventual<Answer> {
    const nodes = this.pick(this.member.peers.authoritiesFor(query.basis), count);
    if (nodes.length === 0) return this.findNewlyDown() ? Promise.reject(noAnswer(query)) : NOTHING;
    return new Promise((resolve, reject) => {
      let unanswered = nodes.length;
      let hasEmptyAnswer = false;
      const cancels = nodes.map((node) =>
        this.member.messenger.request(node, { type: "get", query }, { timeoutMs }, (reply) => {
          const ops = reply.type === "get-response" ? reply.ops.filter((op) => isGenuine(this.member.codec, op)) : [];
          hasEmptyAnswer ||= reply.type === "get-response";
          if (ops.length === 0 && --unanswered > 0) return;
          for (const cancel of cancels) cancel();
          if (reply.type === "get-response") this.accept({ ops, rejected: reply.rejected }, resolve);
          else if (hasEmptyAnswer || reply.type !== "timeout") resolve(NOTHING);
          else reject(noAnswer(query));
        }),
      );
    });
  }

  /** Warrants that come with an answer are validated like published ones, and then acted on. */
  private accept(answer: Answer, resolve: (answer: Answer) => void): void {
    this.intake().admit(answer.ops.filter((op) => op.type === "Warrant"));
    resolve(answer);
  }

  /** Holochain asks authorities that have gone down once, in vain, and then leaves them out. */
  private findNewlyDown(): boolean {
    const { peers } = this.member;
    const down = peers
      .all()
      .filter((peer) => peer.isDown && peer.arc === "full" && !peers.blocked.has(peer.agent))
      .filter((peer) => !this.foundDown.has(peer));
    for (const peer of down) this.foundDown.add(peer);
    return down.length > 0;
  }

  private pick(nodes: readonly NodeId[], count: number): readonly NodeId[] {
    if (nodes.length <= count) return nodes;
    return Array.from({ length: count }, () => nodes[this.turn++ % nodes.length]);
  }
}

function noAnswer(query: DhtQuery): HostError {
  return new HostError(`Other: ${requestName(query)} response channel dropped: likely response timeout`);
}

function requestName({ about }: DhtQuery): string {
  if (about === "links") return "get_links";
  return about === "activity" ? "get_agent_activity" : "get";
}
