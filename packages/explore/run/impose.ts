import type { Filter, Scenario } from "../../scenario/index.js";
import { kindsOf, type Departure, type MessageDeparture } from "../model/deviation.js";

export type Lasting = Exclude<Departure, { type: "late" | "crash" | "chance" }>;

/** Puts a departure in force at once, by the same means as the code that is printed for it. Returns its end. */
export function impose(scenario: Scenario, departure: Lasting, spared?: ReadonlySet<string>): () => Promise<void> {
  const { network } = scenario;
  if (departure.type === "pause") {
    const pausing = scenario.conductor(departure.node).pause(departure.stage);
    return async () => (await pausing).resume();
  }
  if (departure.type === "hold") {
    const filter = filterOf(departure);
    const { where = () => true } = filter;
    if (spared) filter.where = (message) => !(message.op && spared.has(placeOnChain(message.op))) && where(message);
    const held = network.hold(filter);
    return () => held.release();
  }
  const fault = departure.type === "partition" ? network.partition(departure.node) : network.drop(filterOf(departure));
  return () => fault.heal();
}

/** Names an action alike in all runs with one seed, where its hash differs with its timestamp. */
export function placeOnChain({ author, seq }: { author: string; seq?: number }): string {
  return `${author} ${seq}`;
}

function filterOf(departure: MessageDeparture): Filter {
  const { from, to, opType, seqs, nth, withNextRecord } = departure;
  const filter: Filter = { kind: kindsOf(departure) };
  if (from) filter.from = from;
  if (to) filter.to = to;
  if (opType) filter.opType = opType;
  if (seqs) {
    filter.where = ({ op }) => {
      const last = seqs[1] + Number(withNextRecord === true && op?.type === "StoreRecord");
      return op?.seq !== undefined && op.seq >= seqs[0] && op.seq <= last;
    };
  }
  // It is imposed just as that very message arrives.
  let seen = 0;
  if (nth) filter.where = () => ++seen === 1;
  return filter;
}
