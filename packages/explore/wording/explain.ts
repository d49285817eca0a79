import type { Point } from "../../scenario/index.js";
import { digestOf, printable } from "../../trace/index.js";
import type { History, Written } from "../history/history.js";
import { type Deviation, type End, type MessageDeparture, START } from "../model/deviation.js";
import { luckOf } from "./luck.js";
import { listed, RecordWords } from "./records.js";

/** What a run's log adds to a deviation's sentence. */
export interface Evidence {
  history: History;
  /** The records that the failure is known to depend on. Others that were held with them are not named. */
  needed: Written[];
}

export function numbered(deviations: Deviation[], evidence?: Evidence): string[] {
  return deviations.map((deviation, index) => `${index + 1}. ${sentenceOf(deviation, evidence)}`);
}

export function sentenceOf(deviation: Deviation, evidence?: Evidence): string {
  return printable(`${opening(deviation.at)}, ${happeningOf(deviation, evidence)}`);
}

function happeningOf(deviation: Deviation, evidence: Evidence | undefined): string {
  const until = ending(deviation.until);
  switch (deviation.type) {
    case "chance":
      return luckOf(deviation, evidence?.history.log);
    case "late":
      return "that call was overtaken by the others made with it";
    case "crash":
      return `${deviation.node} crashed and came back`;
    case "partition":
      return `${deviation.node} was cut off ${until}`;
    case "pause":
      return `${deviation.node}'s ${deviation.stage} waited ${until}`;
    case "hold":
      return `${subjectOf(deviation, evidence)} was held back ${until}`;
    case "drop":
      return `${subjectOf(deviation, evidence)} was lost`;
  }
}

function subjectOf(departure: MessageDeparture, evidence: Evidence | undefined): string {
  const { kind, from, to, nth, opType } = departure;
  const way = `${from ? ` from ${from}` : ""}${to ? ` to ${to}` : ""}`;
  if (kind !== "data")
    return `${nth === 1 ? "the first" : `number ${nth} of the`} ${kind === "call" ? "remote call message" : "signal"}${nth === 1 ? "" : "s"}${way}`;
  const records = evidence ? recordsStopped(departure, evidence) : "";
  return `${opType ? `the ${opType} op` : "data"}${way}${records && ` (${records})`}`;
}

function recordsStopped({ type, from, to, seqs }: MessageDeparture, { history, needed }: Evidence): string {
  const stopped = history.log.streams[0].entries.flatMap(({ event }) => {
    if (event.type !== "message" || event.outcome !== (type === "hold" ? "held" : "dropped")) return [];
    const message = digestOf(event.message);
    const isOnLink = message.from === (from ?? message.from) && message.to === (to ?? message.to);
    return isOnLink ? (message.ops ?? []).flatMap((op) => history.ops.get(op)?.record ?? []) : [];
  });
  // Every first call writes a grant and ends init, and no race is about those.
  const records = stopped.filter(
    ({ action: { seq, type: actionType }, commit }) =>
      commit.call && actionType !== "InitZomesComplete" && (!seqs || (seqs[0] <= seq && seq <= seqs[1])),
  );
  const known = records.filter((record) => needed.includes(record));
  const words = new RecordWords(history);
  return listed((known.length > 0 ? known : records).map((record) => words.of(record)));
}

function opening({ when, moment }: Point): string {
  if (moment === START.moment) return "at the start";
  return `${when === "before" ? "at" : "after"} "${moment}"`;
}

function ending(until: End | undefined): string {
  if (!until) return "to the end";
  const { when, moment, delayMs } = until;
  return `until ${delayMs === undefined ? "" : `${delayMs} ms after `}"${moment}" ${when === "before" ? "began" : "had ended"}`;
}
