import { clipped, printable } from "../../trace/index.js";
import { quoted } from "../history/own-words.js";
import { missesOf } from "../history/reads.js";
import type { DefectKind, Ruling } from "../judges/judges.js";
import { RecordWords } from "../wording/records.js";
import type { Look } from "./lookout.js";
import { NEWCOMER } from "./newcomer.js";
import type { Sighting } from "./sighting.js";

const MOST_MISSES = 2;
const ANY_ORDER = "The ops of a commit arrive one by one, in any order";

const ADVICE: Record<DefectKind | NonNullable<Ruling["form"]>, string> = {
  panic: "Allow for a record or a link that has not arrived.",
  "half-way": `${ANY_ORDER}: leave out what has not come yet.`,
  "goes back": `${ANY_ORDER}: keep the old answer readable until the new one is.`,
  gap: `${ANY_ORDER}: keep the old answer readable until the new one is.`,
  conflict:
    "A check of what others wrote cannot enforce a rule. Have validation or one agent decide, or settle it when reading.",
  aftermath: "Two agents can both find a thing absent, and both write it. Allow for the second copy when reading.",
  disagreement: "Choose by something that all players see alike, such as the timestamp and then the hash.",
  "shared entry": "Link to the action's hash, or put the author in the entry.",
};

export function titleOf({ kind, form, witness: { call, arriving, surplusOf }, other }: Ruling<Sighting>): string {
  const disagreement = `${call.fn} gives players different answers after everything has synced`;
  const harm = call.error === undefined ? "lists a thing twice for good" : `fails for good: ${quoted(call.error)}`;
  const titles = {
    panic: `${call.fn} panics while data is on its way`,
    "half-way": `${call.fn} fails half-way, although it works before the data arrives and after: ${quoted(call.error)}`,
    "goes back": `${call.fn} goes back to an older answer while the writes of ${arriving} arrive`,
    gap: `${call.fn} loses what it had shown while the writes of ${arriving} arrive, and shows it again afterwards`,
    conflict: `${call.fn} succeeds before data arrives, although it is refused afterwards: ${quoted(other?.call.error)}`,
    aftermath: `${surplusOf} writes more before data arrives than it would afterwards, and then ${call.fn} ${harm}`,
    disagreement,
    "shared entry": disagreement,
  };
  return printable(titles[form ?? kind]);
}

/** How it came about, and what to change. */
export function storyOf(ruling: Ruling<Sighting>, look: Look): string[] {
  const { kind, form, witness, other } = ruling;
  const differs = `with the same data, ${witness.player}'s answer differs from ${other?.player}'s`;
  const lines =
    form === "shared entry"
      ? [
          `several agents wrote ${witness.sharedEntry} entries with the same content, which therefore have one hash`,
          `${witness.call.fn} gets that hash for each of them, and so lists one action in place of all`,
          differs,
        ]
      : [
          ...delaysOf(ruling, look),
          ...missesIn(ruling, look),
          ...(kind === "disagreement" ? [differs] : []),
          ...(kind === "panic"
            ? (witness.call.error ?? "").split("\n", 4).map((line) => clipped(line.trim(), 200))
            : []),
        ];
  return [...lines, ADVICE[form ?? kind]].map(printable);
}

function delaysOf({ kind }: Ruling, { lag, examination: { skipped, carriedOn } }: Look): string[] {
  if (lag?.players.includes(NEWCOMER))
    return [`a newcomer joined at the test's end, and got the writes from "${lag.from}" on op by op`];
  const listed = (moments: string[]): string => moments.map((moment) => `"${moment}"`).join(" and ");
  const isByOrderAlone = kind === "disagreement" && skipped.length === 0 && lag?.reversed;
  return [
    !isByOrderAlone && `from "${lag?.from}" on, data reached ${lag?.players.join(" and ")} late`,
    skipped.length > 0 && `${listed(skipped)} returned early`,
    carriedOn.length > 0 && `the test stopped at a stale answer, and the search went on with ${listed(carriedOn)}`,
    lag?.reversed &&
      `${lag.reversed}'s reads took their records newest first, since Holochain 0.6 keeps them in no order`,
  ].filter((line): line is string => Boolean(line));
}

function missesIn({ kind, form, witness }: Ruling<Sighting>, { examination }: Look): string[] {
  const { history, blindWriters } = examination;
  const culprit = form === "aftermath" ? blindWriters.find(({ fn }) => fn === witness.surplusOf) : undefined;
  const misses = missesOf(history, (culprit ?? witness.call).reads);
  // A failing call gave up at its last read. Any of a conflict's may have been the one that it should have seen.
  const told = kind === "panic" || kind === "half-way" ? misses.slice(-1) : misses;
  return new RecordWords(history).ofMisses(told).slice(-MOST_MISSES);
}
