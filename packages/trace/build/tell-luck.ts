import type { Chance, ConductorEvent } from "../../conductor/index.js";
import type { EventKind } from "../format.js";
import type { Draft, Tellers } from "./draft.js";

type Luck = Extract<ConductorEvent, { type: "luck" }>;

interface Telling {
  kind: EventKind;
  /** `subject` is the read, with what it asked for. */
  happened(luck: Luck, subject: string): string;
  /** Why a test must not count on it. */
  caveat: string;
}

const listed = ({ answer }: Luck, subject: string): string =>
  `${subject} has several to list or pick from, and takes them ${answer.startsWith("shuffle") ? "shuffled" : answer}`;

const TELLINGS: Record<Chance, Telling> = {
  "read order": { kind: "get", happened: listed, caveat: "Holochain gives them in any order, anew at each read" },
  "stored order": { kind: "get", happened: listed, caveat: "Holochain gives them in the order of their hashes" },
  authority: { kind: "get", happened: () => "asks other authorities than usual", caveat: "Holochain picks at random" },
  "sixth request": {
    kind: "get",
    happened: () => "makes a sixth request at once of one authority, which ignores it",
    caveat: "an authority serves five at a time",
  },
  "signal in a burst": {
    kind: "signal",
    happened: ({ answer }) => (answer === "lost" ? "loses a signal of a burst" : "emits over 64 signals in one call"),
    caveat: "Holochain is sure to deliver only the last 64",
  },
  "next read": {
    kind: "get",
    happened: ({ answer }, subject) => `makes its ${subject} ${answer}`,
    caveat: "Holochain goes on working between the reads of one call",
  },
  "arc at start": {
    kind: "cell",
    happened: () => "starts with an empty arc",
    caveat: "on Holochain a cell is no authority before its first round of gossip",
  },
  "late dependency": {
    kind: "limbo",
    happened: () => "stops validating for some seconds, since an op came before its dependency",
    caveat: "Holochain sleeps up to 10 s then, even if the dependency comes a moment later",
  },
  "signal and answer": {
    kind: "signal",
    happened: () => "lets a signal and the answer to a call change places",
    caveat: "Holochain sends them to the client in either order",
  },
  "due together": {
    kind: "cell",
    happened: () => "starts its scheduled functions in reverse",
    caveat: "Holochain runs those that are due together",
  },
  "slow call": {
    kind: "cell",
    happened: ({ answer }) => `ends a call ${answer}`,
    caveat: "on Holochain calls that overlap can end in any order",
  },
};

/** Marks each place where a run depended on something that Holochain leaves to chance. */
export function luckTellers(draft: Draft): Tellers<"luck"> {
  return {
    luck(luck) {
      const { kind, happened, caveat } = TELLINGS[luck.chance];
      const text = happened(luck, `${luck.fn}${luck.hash ? ` of ${draft.names.label(luck.hash)}` : ""}`);
      const index = draft.add({ kind, via: "luck", text, causes: [draft.eventOf.get(`call ${luck.call}`)] });
      draft.events[index].notice = { text: `this was luck; ${caveat}`, inFlight: [] };
    },
  };
}
