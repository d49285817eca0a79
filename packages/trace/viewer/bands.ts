import type { Run } from "../format.js";

/** A stretch of a run during which a fault is in force or a node is down. */
export interface Band {
  from: number;
  to: number;
  tone: "hold" | "cut" | "down" | "slow";
  /** Runs of neighbouring lanes. */
  spans: [first: number, last: number][];
}

const TONES = new Map<string | undefined, Band["tone"]>([
  ["hold", "hold"],
  ["pause", "hold"],
  ["partition", "cut"],
  ["drop", "cut"],
  ["offline", "cut"],
  ["delay", "slow"],
  ["duplicate", "slow"],
]);

export function bandsOf({ events, lanes: all }: Run): Band[] {
  const bands: Band[] = [];
  events.forEach(({ kind, via, lane, lanes, end }, from) => {
    if (kind !== "down" && kind !== "fault") return;
    const tone = kind === "down" ? "down" : (TONES.get(via) ?? (end === undefined ? undefined : "slow"));
    const concerned = lanes ?? (lane === undefined ? [...all.keys()] : [lane]);
    if (tone) bands.push({ from, to: end ?? events.length, tone, spans: spansOf(concerned) });
  });
  return bands;
}

function spansOf(lanes: readonly number[]): Band["spans"] {
  const spans: Band["spans"] = [];
  for (const lane of [...new Set(lanes)].sort((a, b) => a - b)) {
    const last = spans.at(-1);
    if (last?.[1] === lane - 1) last[1] = lane;
    else spans.push([lane, lane]);
  }
  return spans;
}
