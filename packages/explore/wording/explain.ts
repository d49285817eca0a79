import type { Point } from "../../scenario/index.js";
import { digestOf, Names, printable, type EventLog, type Run as TracedRun } from "../../trace/index.js";
import { type Deviation, type End, type MessageDeparture, START } from "../model/deviation.js";
import { luckOf } from "./luck.js";

const MOST_NAMED = 4;
/** Every first call writes these, and no race is about them. */
const SET_UP = new Set(["the end of init", "the CapGrant record"]);

/** The races that the failing run's trace notices and the calm one's does not. */
export function noticesOf(failing: TracedRun, calm: TracedRun): string[] {
  // What follows the semicolon names our rule, which the reader has not met.
  const texts = (run: TracedRun): string[] =>
    run.events.flatMap(({ notice, via }) => (notice && via !== "luck" ? [notice.text.split("; ")[0]] : []));
  const usual = new Set(texts(calm));
  return [...new Set(texts(failing))].filter((text) => !usual.has(text)).map(printable);
}

export function numbered(deviations: Deviation[], log?: EventLog): string[] {
  return deviations.map((deviation, index) => `${index + 1}. ${sentenceOf(deviation, log)}`);
}

export function sentenceOf(deviation: Deviation, log?: EventLog): string {
  return printable(`${opening(deviation.at)}, ${happeningOf(deviation, log)}`);
}

function happeningOf(deviation: Deviation, log: EventLog | undefined): string {
  const until = ending(deviation.until);
  switch (deviation.type) {
    case "chance":
      return luckOf(deviation, log);
    case "late":
      return "that call was overtaken by the others made with it";
    case "crash":
      return `${deviation.node} crashed and came back`;
    case "partition":
      return `${deviation.node} was cut off ${until}`;
    case "pause":
      return `${deviation.node}'s ${deviation.stage} waited ${until}`;
    case "hold":
      return `${subjectOf(deviation, log)} was held back ${until}`;
    case "drop":
      return `${subjectOf(deviation, log)} was lost`;
  }
}

function subjectOf(departure: MessageDeparture, log: EventLog | undefined): string {
  const { kind, from, to, nth, opType } = departure;
  const way = `${from ? ` from ${from}` : ""}${to ? ` to ${to}` : ""}`;
  if (kind !== "data")
    return `${nth === 1 ? "the first" : `number ${nth} of the`} ${kind === "call" ? "remote call message" : "signal"}${nth === 1 ? "" : "s"}${way}`;
  const records = log ? recordsStopped(departure, log) : [];
  const listed = [...records.slice(0, MOST_NAMED), ...(records.length > MOST_NAMED ? ["more"] : [])].join(", ");
  return `${opType ? `the ${opType} op` : "data"}${way}${listed && ` (${listed})`}`;
}

function recordsStopped({ type, from, to }: MessageDeparture, log: EventLog): string[] {
  const names = Names.of(log);
  const phrases = log.streams[0].entries.flatMap(({ event }) => {
    if (event.type !== "message" || event.outcome !== (type === "hold" ? "held" : "dropped")) return [];
    const message = digestOf(event.message);
    const isOnLink = message.from === (from ?? message.from) && message.to === (to ?? message.to);
    return isOnLink ? (message.ops ?? []).flatMap((op) => names.phrase(op) ?? []) : [];
  });
  return [...new Set(phrases)].filter((phrase) => !SET_UP.has(phrase));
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
