import type { Circumstances } from "../finding/investigate.js";
import { saveTrace } from "../finding/save-trace.js";
import type { Lag } from "../model/lag.js";
import type { SearchSettings } from "../model/options.js";
import { encodeReplay } from "../replay/format.js";
import type { Run, Subject } from "../run/run.js";
import type { Budget } from "../search/budget.js";
import type { Tally } from "../search/tally.js";
import { storyOf, titleOf } from "./story.js";
import type { Defect } from "./defect.js";
import { Lookout, type Look } from "./lookout.js";

/** Of a search with skipped syncs, this share keeps them, so that the test's assertions are still searched. */
const SHARE_WITH_SYNCS = 0.25;
const MOST_STARTS_TRIED = 4;
/** With another start the ops are shuffled anew, and may fall in a harmless order. */
const ORDERS_TRIED = 3;

/** The part of a search in which the test's assertions count. */
export function withSyncsKept(settings: SearchSettings): { settings: SearchSettings; share: number } {
  const share = settings.syncs === "skip" ? SHARE_WITH_SYNCS : 1;
  return { share, settings: { ...settings, runs: Math.ceil(settings.runs * share), timeMs: settings.timeMs * share } };
}

export interface Outlook extends Pick<Circumstances, "trace" | "test"> {
  calm: Run;
  tally: Tally;
  budget: Budget;
  /** By cause, those that other tests have found. They are not looked into again. */
  known?: ReadonlyMap<string, Defect>;
}

/** Makes the rest of a search's runs with data late, and gives one defect for each cause that the judges find. */
export async function lookBehind(subject: Subject, settings: SearchSettings, outlook: Outlook): Promise<Defect[]> {
  const { calm, tally, budget, known } = outlook;
  if (settings.syncs !== "skip" || calm.status !== "passed" || !budget.maySearch()) return [];
  const lookout = await Lookout.of(subject, calm);
  const found = new Map<string, { look: Look; functions: Set<string> }>();
  const { index, count } = settings.share;
  const runs = settings.runs - withSyncsKept(settings).settings.runs;
  for (let number = index; number < runs && budget.maySearch(); number += count) {
    const lag = lookout.lagFor(number);
    if (!lag) break;
    const look = await lookout.look(lag);
    tally.add({ status: "passed", fingerprint: look.run.fingerprint });
    for (const { cause, witness } of look.rulings) {
      const { functions } = found.get(cause) ?? { functions: new Set<string>() };
      if (functions.size === 0) found.set(cause, { look, functions });
      functions.add(`${witness.call.zome}/${witness.call.fn}`);
    }
  }

  const hasTime = budget.forShrinking();
  const defects: Defect[] = [];
  for (const [cause, { look, functions }] of found) {
    const defect =
      known?.get(cause) ??
      (await defectOf(cause, await plainest(lookout, look, cause, hasTime), lookout, subject, outlook));
    defects.push({ ...defect, functions: [...functions].sort() });
  }
  return defects;
}

export async function defectOf(
  cause: string,
  look: Look,
  { baseline }: Lookout,
  { limits, schedule }: Subject,
  { trace, test }: Pick<Outlook, "trace" | "test">,
): Promise<Defect> {
  const { run, lag } = look;
  const ruling = look.rulings.find((one) => one.cause === cause) as Look["rulings"][number];
  const [title, explanation] = [titleOf(ruling), storyOf(ruling, look)];
  const { zome, fn } = ruling.witness.call;
  return {
    kind: ruling.kind,
    cause,
    title,
    functions: [`${zome}/${fn}`],
    explanation,
    replay: encodeReplay({
      ...run,
      points: [],
      limits,
      schedule,
      error: title,
      test,
      lag: { ...(lag as Lag), kind: ruling.kind },
    }),
    tracePath: await saveTrace(trace, { calm: baseline.run, failing: run }, [title, ...explanation]),
  };
}

/** Takes from a lag all that the defect does not need. */
async function plainest(lookout: Lookout, first: Look, cause: string, hasTime: () => boolean): Promise<Look> {
  let best = first;
  const adopt = async (change: Partial<Lag>): Promise<boolean> => {
    const lag = { ...(best.lag as Lag), ...change };
    if (JSON.stringify(lag) === JSON.stringify(best.lag) || !hasTime()) return false;
    const look = await lookout.look(lag);
    const shows = look.rulings.some((ruling) => ruling.cause === cause);
    if (shows) best = look;
    return shows;
  };
  const adoptFirst = async (changes: Partial<Lag>[]): Promise<void> => {
    for (const change of changes) if (await adopt(change)) return;
  };
  const { from, players, skips, seed } = first.lag as Lag;
  const writes = lookout.script.writes.map(({ moment }) => moment);
  await adopt({ reversed: undefined });
  await adoptFirst(players.map((player) => ({ players: [player] })));
  await adoptFirst(
    writes
      .slice(writes.indexOf(from) + 1)
      .slice(0, MOST_STARTS_TRIED)
      .reverse()
      .flatMap((from) => Array.from({ length: ORDERS_TRIED }, (_, other) => ({ from, seed: seed + other }))),
  );
  await adoptFirst(Array.from({ length: skips }, (_, fewer) => ({ skips: fewer })));
  await adopt({ isInOrder: true });
  return best;
}
