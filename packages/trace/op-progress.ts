import type { Run, TraceEvent } from "./format.js";

/** How far an op has come on its way to one lane. */
export interface Progress {
  state: OpState;
  /** The event that brought it there. */
  event?: number;
}

export type OpState =
  | "absent"
  | "authored"
  | "travelling"
  | "held"
  | "lost"
  | "received"
  | "limbo"
  | "validated"
  | "integrated"
  | "rejected";

export const ABSENT: Progress = { state: "absent" };

const STATE_AFTER: { readonly [Kind in TraceEvent["kind"]]?: OpState } = {
  commit: "authored",
  send: "travelling",
  delay: "travelling",
  release: "travelling",
  hold: "held",
  drop: "lost",
  bounce: "lost",
  deliver: "received",
  limbo: "limbo",
  validate: "validated",
  integrate: "integrated",
  reject: "rejected",
  discard: "lost",
};

const ON_ITS_WAY: ReadonlySet<OpState> = new Set(["absent", "travelling", "held", "lost"]);

/** The lane at which an event moves its ops on, if it does. */
export function laneReached({ kind, via, lane, peer }: TraceEvent): number | undefined {
  if (!STATE_AFTER[kind]) return undefined;
  if (peer === undefined) return lane;
  if (via !== "publish" && via !== "gossip-ops") return undefined;
  return kind === "deliver" ? lane : peer;
}

export function advance(progress: Progress, run: Run, index: number): Progress {
  const { kind, peer, causes } = run.events[index];
  const next = { state: STATE_AFTER[kind] ?? progress.state, event: index };
  if (progress.state === "rejected" || progress.state === "integrated") return kind === "reject" ? next : progress;
  if (peer === undefined) return next;
  if (!ON_ITS_WAY.has(progress.state)) return progress;
  // Gossip keeps offering what is held, and those copies change nothing.
  const isAnotherCopy = progress.state === "held" && kind !== "deliver" && causes?.[0] !== progress.event;
  return isAnotherCopy ? progress : next;
}

/** Completes "It is …". */
export function progressText({ state, event }: Progress, run: Run): string {
  const { kind, rule, lane = 0 } = run.events[event ?? -1] ?? {};
  const by = rule === undefined ? "" : ` by ${rule}`;
  switch (state) {
    case "absent":
      return "not sent yet";
    case "travelling":
      return kind === "delay" ? `delayed${by}` : `on its way from ${run.lanes[lane]?.name ?? "someone"}`;
    case "held":
      return `held${by}`;
    case "lost":
      return kind === "bounce" ? "lost, as the receiver could not be reached" : `dropped${by}`;
    case "received":
      return "received, but not validated yet";
    case "limbo":
      return "waiting for a dependency";
    case "validated":
      return "validated, but not integrated yet";
    default:
      return state;
  }
}
