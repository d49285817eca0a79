import { SHELF } from "../model/lore-keys.js";
import type { Lore } from "../model/lore.js";
import { isOdd, sliceOf } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import { GUARD, pinsOf, type Reading, type Suspicion } from "../model/suspicion.js";
import { digestOf } from "../model/values.js";

export type Read = Suspicion & { reading: Reading };

/** Suspicions that one change would mend. They make one finding, by the first candidate whose test fails. */
export interface Cause {
  candidates: Read[];
  functions: string[];
}

const CANDIDATES = { ofId: 4, inAll: 8 };
/** With fewer types than this in a zome, that all of them lack a rule is no sign of one cause. */
const FEWEST_TYPES = 3;

export function causesOf(suspicions: Suspicion[], subject: Subject, lore: Lore): Cause[] {
  const holds = ({ when = [], unless = [] }: Reading): boolean =>
    when.every((key) => lore.count(key) > 0) && unless.every((key) => lore.count(key) === 0);
  const read = suspicions.flatMap((suspicion): Read[] => {
    const reading = suspicion.readings.find(holds);
    const { openTo, writersOf } = suspicion;
    const guard = (openTo && lore.kept(SHELF.guards(openTo.operation), writersOf!)) ?? "";
    return reading ? [{ ...suspicion, reading: { ...reading, title: reading.title.replace(GUARD, () => guard) } }] : [];
  });
  const byId = [...groupBy(read, ({ id }) => id).values()]
    .map((group) => group.sort((a, b) => gravity(a) - gravity(b) || burden(a) - burden(b)).slice(0, CANDIDATES.ofId))
    .sort(([a], [b]) => gravity(a) - gravity(b) || (a.id < b.id ? -1 : 1));
  const keyOf = ([first]: Read[]): string => {
    const site = first.trap?.filter(([wasm, block]) => !lore.isCovered(wasm, block)) ?? [];
    const cause =
      wholesaleId(first, subject, lore) ??
      first.cause ??
      (site.length > 0 ? digestOf([...new Set(site.map(String))].sort()) : first.id);
    return `${first.kind} ${cause}`;
  };
  return [...groupBy(byId, keyOf).values()].map((groups) => {
    const all = groups.map(([first]) => first);
    const functions = [
      ...all.flatMap((one) => one.functions.slice(0, 1)),
      ...all.flatMap((one) => one.functions.slice(1)),
    ];
    const writers = all.flatMap(({ writersOf }) => (writersOf ? lore.all(SHELF.writers(writersOf)).sort() : []));
    const id = all.length > 1 ? wholesaleId(all[0], subject, lore) : undefined;
    const candidates = groups.flat().slice(0, CANDIDATES.inAll);
    return {
      candidates: id ? candidates.map((one) => wholesale(one, id)) : candidates,
      functions: [...new Set([...functions, ...writers])],
    };
  });
}

/** The id of the one finding for a zome that lets anyone change every type of a kind. */
function wholesaleId({ openTo, role, zome }: Suspicion, { types }: Subject, lore: Lore): string | undefined {
  if (!openTo) return undefined;
  const own = types.filter((type) => type.role === role && type.zome === zome && type.kind === openTo.kind);
  const verdicts = own.flatMap(
    ({ key }) => lore.kept(SHELF.permissions(openTo.operation, "others"), key)?.verdict ?? [],
  );
  if (verdicts.length < FEWEST_TYPES || verdicts.includes("refused")) return undefined;
  return `forgery:${own[0].key.slice(0, -own[0].name.length)}every ${openTo.kind}:${openTo.operation}`;
}

function wholesale(one: Read, id: string): Read {
  const { operation, kind } = one.openTo!;
  const example = one.reading.title.replace(/^Any agent can \w+ /, "");
  const title = `Any agent can ${operation} every type of ${kind} in ${one.zome} that was tried, such as ${example}`;
  const advice = `Validate the ${operation} of each type, and refuse an author who is not the original's unless the type is meant to be open`;
  return { ...one, id, entryType: null, reading: { ...one.reading, title, advice } };
}

function gravity({ reading }: Read): number {
  return Number(reading.severity === "question");
}

/** How poor a test it would make. An honest call shows more than a forged action, and everyday values more than odd ones. */
function burden({ story, check }: Read): number {
  const steps = sliceOf(story, pinsOf(check), true);
  const odd = steps.filter((step) => isOdd(step) && !(check.type === "crash" && step.id === check.step));
  return 100 * odd.length + (check.type === "forgery" ? 20 : check.type === "disagreement" ? 10 : 0) + steps.length;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
