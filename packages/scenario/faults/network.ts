import {
  DelayRule,
  DuplicateRule,
  flakyNetwork,
  LossRule,
  PartitionRule,
  slowNetwork,
  type MessageFilter,
  type Rule,
} from "../../network/index.js";
import type { FaultKind } from "../../trace/index.js";
import { checkedDuration, shown, type OneOrMore } from "../input/checks.js";
import type { Fault } from "../world/fault-ledger.js";
import type { WorldOwner } from "../world/world.js";
import { checkedFilter, type Filter } from "./filter.js";
import { Hold, nodesIn } from "./hold.js";
import { nodesOf, type NamedParty } from "./parties.js";

/** How often a fault strikes. */
export interface Rate {
  /** The share of matching messages that is affected, from 0 to 1. All of them by default. */
  rate?: number;
}

/** How long a message is delayed. */
export interface Latency {
  /** The least delay. */
  delayMs: number;
  /** Up to this much more, drawn for each message. */
  jitterMs?: number;
}

/** Faults between conductors. Each is in force from the moment it is made, and a message meets them in that order. */
export class Network {
  readonly #owner: WorldOwner;

  /** @internal */
  constructor(owner: WorldOwner) {
    this.#owner = owner;
  }

  /** Keeps the matching messages until the test releases or drops them. */
  hold(filter: Filter = {}): Hold {
    return new Hold(this.#owner.openWorld(), filter);
  }

  /** Loses the matching messages, or a share of them. */
  drop(filter: Filter = {}, options: Rate = {}): Fault {
    return this.#atRate("drop", LossRule, filter, options);
  }

  /** Delivers the matching messages twice, or a share of them. */
  duplicate(filter: Filter = {}, options: Rate = {}): Fault {
    return this.#atRate("duplicate", DuplicateRule, filter, options);
  }

  /** Delays each matching message. A number is a delay in milliseconds. */
  delay(filter: Filter, latency: Latency | number): Fault {
    const given = typeof latency === "object" && latency !== null ? latency : { delayMs: latency };
    const delayMs = checkedDuration(given.delayMs, "delayMs");
    const jitterMs = checkedDuration(given.jitterMs ?? 0, "jitterMs");
    const text = jitterMs > 0 ? `{ delayMs: ${delayMs}, jitterMs: ${jitterMs} }` : String(delayMs);
    return this.#impose("delay", "delay", filter, text, (...named) => [new DelayRule(...named, { delayMs, jitterMs })]);
  }

  /** Every message takes 300 to 700 ms. */
  slow(filter: Filter = {}): Fault {
    return this.#impose("delay", "slow", filter, "", slowNetwork);
  }

  /** One message in 10 is lost, one in 20 comes twice, and each takes 20 to 220 ms. */
  flaky(filter: Filter = {}): Fault {
    return this.#impose("drop", "flaky", filter, "", flakyNetwork);
  }

  /** Nothing passes between the sides. Players on no side reach everyone; a lone side is cut off from all others. */
  partition(...sides: OneOrMore<NamedParty>[]): Fault {
    if (sides.length === 0) throw new TypeError("partition needs its sides, such as partition([alice], [bob, carol]).");
    return this.#cut("partition", sides, { isolates: sides.length === 1 });
  }

  /** Nothing passes from the first side to the second. The way back stays open. */
  partitionOneWay(from: OneOrMore<NamedParty>, to: OneOrMore<NamedParty>): Fault {
    return this.#cut("partitionOneWay", [from, to], { isOneWay: true });
  }

  /** Ends every network fault: holds are released, and offline conductors come back. */
  heal(): Promise<void> {
    return this.#owner.world.faults.healAll();
  }

  #cut(verb: string, given: OneOrMore<NamedParty>[], how: { isolates?: boolean; isOneWay?: boolean }): Fault {
    const { backend, faults } = this.#owner.openWorld();
    const sides = given.map((side) => nodesOf(backend, side, "A side of a partition"));
    const nodes = sides.flat();
    const twice = nodes.find((node, index) => nodes.indexOf(node) !== index);
    if (twice)
      throw new Error(`${twice} is on two sides of the partition. Players who share a conductor cannot be parted.`);
    const name = `${verb}(${sides.map((side) => `[${side.join(", ")}]`).join(", ")})`;
    return faults.impose({ kind: "partition", name, nodes }, [new PartitionRule(name, { sides, ...how })]);
  }

  #atRate(verb: FaultKind, RatedRule: typeof LossRule | typeof DuplicateRule, filter: Filter, options: Rate): Fault {
    const rate = typeof options === "object" ? (options?.rate ?? 1) : undefined;
    if (!(typeof rate === "number" && rate >= 0 && rate <= 1))
      throw new TypeError(`Give a rate from 0 to 1, such as { rate: 0.1 }, but not ${shown(options)}.`);
    const detail = rate === 1 ? "" : `{ rate: ${rate} }`;
    return this.#impose(verb, verb, filter, detail, (...named) => [new RatedRule(...named, rate)]);
  }

  #impose(
    kind: FaultKind,
    verb: string,
    given: Filter,
    detail: string,
    rulesOf: (name: string, filter: MessageFilter) => Rule[],
  ): Fault {
    const { backend, faults } = this.#owner.openWorld();
    const { filter, text } = checkedFilter(backend, given);
    const name = `${verb}(${detail ? `${text || "{}"}, ${detail}` : text})`;
    return faults.impose({ kind, name, nodes: nodesIn(filter) }, rulesOf(name, filter));
  }
}
