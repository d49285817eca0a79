import type { DhtQuery, NodeId } from "../../network/index.js";
import type { ChainOp, GetOptions, Op } from "../../protocol/index.js";
import { after, HostError, type Eventual } from "../../ribosome/index.js";
import { CHANCES } from "../base/chance.js";
import type { Reply } from "../peers/messenger.js";
import type { Answer } from "./authority.js";
import { isGenuine } from "./genuine.js";
import type { Member } from "./member.js";

const AUTHORITIES_ASKED = 3;
const REQUESTS_SERVED_AT_ONCE = 5;
const NOTHING: Answer = { ops: [], rejected: [] };
const REQUEST_NAMES = { record: "get", entry: "get", links: "get_links", activity: "get_agent_activity" };

export interface Asking extends Pick<GetOptions, "timeoutMs" | "authorities"> {
  /** What Holochain calls the request when it times out, if that does not follow from what it is about. */
  name?: string;
}

/** Validation, which must hear of what a fetch brings. */
interface Validating {
  admit(warrants: Op[]): unknown;
  validation: { wakeDependents(op: Op): void };
}

/** Asks authorities for what they hold at a basis. */
export class Fetcher {
  private turn = 0;
  private readonly underWay = new Map<NodeId, Set<unknown>>();

  constructor(
    private readonly member: Member,
    private readonly intake: () => Validating,
  ) {}

  /** Asks, and keeps the answer in the cache. */
  fetch(query: DhtQuery, asking: Asking): Eventual<void> {
    return after(this.ask(query, asking), ({ ops, rejected }) => {
      const { member } = this;
      const fresh = ops.filter((op): op is ChainOp => op.type !== "Warrant" && !member.shard.isCached(op.hash));
      if (fresh.length === 0) return;
      member.keep({ type: "space-cached", dna: member.dna, ops: fresh, rejected });
      for (const op of fresh) this.intake().validation.wakeDependents(op);
    });
  }

  /** The first answer that is not empty wins. It fails only if no authority answers at all. */
  ask(query: DhtQuery, asking: Asking): Eventual<Answer> {
    const nodes = this.pick(query, asking.authorities ?? AUTHORITIES_ASKED);
    if (nodes.length === 0) return NOTHING;
    return new Promise((resolve, reject) => {
      let unanswered = nodes.length;
      let hasEmptyAnswer = false;
      const cancels = nodes.map((node) =>
        this.request(node, query, asking, (reply) => {
          const ops = reply.type === "get-response" ? reply.ops.filter((op) => isGenuine(this.member.codec, op)) : [];
          hasEmptyAnswer ||= reply.type === "get-response";
          if (ops.length === 0 && --unanswered > 0) return;
          for (const cancel of cancels) cancel();
          if (reply.type === "get-response") this.accept({ ops, rejected: reply.rejected }, resolve);
          else if (hasEmptyAnswer || reply.type !== "timeout") resolve(NOTHING);
          else reject(noAnswer(asking.name ?? REQUEST_NAMES[query.about]));
        }),
      );
    });
  }

  /** Returns a function that stops waiting. */
  private request(node: NodeId, query: DhtQuery, { timeoutMs }: Asking, settle: (reply: Reply) => void): () => void {
    const { messenger, peers } = this.member;
    const underWay = this.underWay.get(node) ?? new Set();
    this.underWay.set(node, underWay);
    const isIgnored = underWay.size >= REQUESTS_SERVED_AT_ONCE && this.drawUnusual("sixth request") > 0;
    const cancel = messenger.request(node, { type: "get", query }, { timeoutMs, isIgnored }, (reply) => {
      underWay.delete(cancel);
      if (reply.type === "timeout") peers.timedOut(node);
      settle(reply);
    });
    underWay.add(cancel);
    return () => void (underWay.delete(cancel) && cancel());
  }

  /** Warrants that come with an answer are validated like published ones, and then acted on. */
  private accept(answer: Answer, resolve: (answer: Answer) => void): void {
    this.intake().admit(answer.ops.filter((op) => op.type === "Warrant"));
    resolve(answer);
  }

  /** Holochain picks at random. The usual answer takes those that are up in turn, before any that is down. */
  private pick({ basis }: DhtQuery, count: number): readonly NodeId[] {
    const { env, peers } = this.member;
    const [up, down] = [peers.authoritiesFor(basis), peers.thoughtToBeUp(env.clock)];
    const total = up.length + down.length;
    if (total <= 1) return [...up, ...down];
    const [turn, skipped] = [total > count ? this.turn : 0, this.drawUnusual("authority")];
    if (total > count) this.turn += count;
    return Array.from({ length: Math.min(count, total) }, (_, index) => {
      const place = (skipped + index) % total;
      return place < up.length ? up[(turn + place) % up.length] : down[place - up.length];
    });
  }

  /** The answer's place in its list, so 0 for the usual one. */
  private drawUnusual(chance: "authority" | "sixth request"): number {
    const { env } = this.member;
    const answer = env.chance(chance);
    const place = CHANCES[chance].findIndex((listed) => listed === answer);
    if (place > 0) env.record?.({ type: "luck", chance, answer });
    return place;
  }
}

function noAnswer(request: string): HostError {
  return new HostError(`Other: ${request} response channel dropped: likely response timeout`);
}
