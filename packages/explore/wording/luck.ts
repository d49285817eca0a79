import type { EventLog } from "../../trace/index.js";
import type { ChanceDeparture } from "../model/deviation.js";

/** What happened by chance, as the end of a sentence. The log, if there is one, names the reads that it touched. */
export function luckOf(departure: ChanceDeparture, log: EventLog | undefined): string {
  const { chance, answer, node, nth } = departure;
  const reads = `${node === undefined ? "everyone" : node}'s ${readsTouched(departure, log).join(" and ") || "read"}`;
  const order = answer.startsWith("shuffle") ? "shuffled" : answer;
  switch (chance) {
    case "read order":
      return `${reads} took its records ${order}, since Holochain 0.6 keeps them in no order`;
    case "stored order":
      return `${reads} took its records ${order}, since Holochain 0.7 orders them by hash and not by time`;
    case "authority":
      return `${node} asked other authorities than usual, or in another order, since Holochain picks them at random`;
    case "sixth request":
      return `an authority ignored a request from ${node}, since it was serving five already`;
    case "signal in a burst":
      return `${node}'s client lost ${nth ? "a signal" : "signals"} that 64 newer ones had overrun`;
    case "next read":
      return `${reads} came ${answer}, while the conductor went on working during the call`;
    case "late dependency":
      return `${node}'s validation slept for some seconds, since an op had come before its dependency`;
    case "signal and answer":
      return `a signal and the answer to a call reached ${node}'s client the other way round`;
    case "due together":
      return `${node}'s scheduled functions started in reverse, since Holochain runs them together`;
    case "slow call":
      return `a call of ${node}'s ended ${answer}, while another ran beside it`;
    case "arc at start":
      return `${node} started with an empty arc, and was no authority until its first round of gossip`;
  }
}

function readsTouched({ chance, answer, node }: ChanceDeparture, log: EventLog | undefined): string[] {
  const names = (log?.streams[0].entries ?? []).flatMap(({ node: at, event }) =>
    event.type === "luck" && event.chance === chance && event.answer === answer && at === (node ?? at)
      ? (event.fn ?? [])
      : [],
  );
  return [...new Set(names)];
}
