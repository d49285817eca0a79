import { clipped, printable } from "../../trace/index.js";
import type { Sighting } from "./examiner.js";
import type { Look } from "./lookout.js";
import { missesOf } from "../history/reads.js";
import type { Ruling } from "../judges/judges.js";
import { RecordWords } from "../wording/records.js";

const MOST_MISSES = 2;

export function titleOf({ kind, witness: { call, arriving }, other }: Ruling<Sighting>): string {
  const titles = {
    panic: `${call.fn} panics while data is on its way`,
    "half-way": `${call.fn} fails half-way, although it works before the data arrives and after: ${quoted(call.error)}`,
    "goes back": `${call.fn} goes back to an older answer while the writes of ${arriving} arrive`,
    conflict: `${call.fn} succeeds before data arrives, although it is refused afterwards: ${quoted(other?.call.error)}`,
    disagreement: `${call.fn} gives players different answers after everything has synced`,
  };
  return printable(titles[kind]);
}

/** How it came about, and what to change. */
export function storyOf({ kind, witness, other }: Ruling<Sighting>, { lag, examination }: Look): string[] {
  const { history, skipped } = examination;
  const words = new RecordWords(history);
  const misses = missesOf(history, witness.call.reads);
  // A failing call gave up at its last read. Any of a conflict's may have been the one that it should have seen.
  const told = kind === "panic" || kind === "half-way" ? misses.slice(-1) : misses;
  const advice = {
    panic: "Allow for a record or a link that has not arrived.",
    "half-way": "The ops of a commit arrive one by one, in any order: leave out what has not come yet.",
    "goes back":
      "The ops of a commit arrive one by one, in any order: keep the old answer readable until the new one is.",
    conflict:
      "A check of what others wrote cannot enforce a rule. Have validation or one agent decide, or settle it when reading.",
    disagreement: "Choose by something that all players see alike, such as the timestamp and then the hash.",
  };
  return [
    ...(kind === "disagreement" && skipped.length === 0 && lag?.reversed
      ? []
      : [`from "${lag?.from}" on, data reached ${lag?.players.join(" and ")} late`]),
    ...(skipped.length > 0 ? [`${skipped.map((moment) => `"${moment}"`).join(" and ")} returned early`] : []),
    ...(lag?.reversed
      ? [`${lag.reversed}'s reads took their records newest first, since Holochain 0.6 keeps them in no order`]
      : []),
    ...words.ofMisses(told).slice(-MOST_MISSES),
    ...(kind === "disagreement"
      ? [`with the same data, ${witness.player}'s answer differs from ${other?.player}'s`]
      : []),
    ...(kind === "panic"
      ? (witness.call.error ?? "")
          .split("\n")
          .slice(0, 4)
          .map((line) => clipped(line.trim(), 200))
      : []),
    advice[kind],
  ].map(printable);
}

/** The zome's own words, where Holochain's wrapping of them can be told apart. */
function quoted(error = ""): string {
  const [line] = error.split("\n", 1);
  const own = /(?:Guest|Host)\(\\*"(.*?)\\*"\)/.exec(line)?.[1] ?? line;
  return `"${clipped(own.replace(/^.*?\S+\/\w+ failed: /, ""), 200)}"`;
}
