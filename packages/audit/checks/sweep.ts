import { isDeepStrictEqual } from "node:util";
import { placesIn, type Place } from "../../shapes/index.js";
import type { Ask } from "../inputs/ask.js";
import { constantEdge, edgesOf, withEdge, type Edge } from "../inputs/edges.js";
import { COUNT, fieldOf, SHELF } from "../model/lore-keys.js";
import { PLAYERS } from "../model/story.js";
import { hashIn, MARKER } from "../model/values.js";
import { acts, isOk } from "../stage/outcome.js";
import { asPlayer, attempt, type Attempt } from "../trial/attempt.js";
import { constantsFor } from "../trial/constants.js";
import { isDue, type Trial } from "../trial/trial.js";

export interface Variant {
  place: Place;
  edge: Edge;
  outcome: Attempt;
}

/** What becomes of a call that works when one thing about it is changed. */
export interface Sweep {
  variants: Variant[];
  /** The same call by each other player, if it writes. */
  others: Attempt[];
}

const MOST = { edges: 50, constants: 16 };
/** An edge may matter only in some states, so each is tried in several, and in more if they reach new code. */
const TIMES = { usual: 2, inNewCode: 4, ownText: 4 };
const MOST_RUNAWAYS = 4;

export async function sweep(trial: Trial, base: Attempt): Promise<Sweep> {
  const { lore, random } = trial;
  const { call } = base;
  const { fn, player } = call;
  const ask: Ask = { trial, fn, player };
  const keyOf = ({ path, shape }: Place, { words }: Edge): string =>
    `edge ${fn.key} ${fieldOf(path)} ${shape.kind} ${words}`;
  // The items of a list are alike.
  const places = placesIn(fn.input, call.input).filter(
    ({ path, shape }) =>
      shape.kind === "hash" ||
      path.length < 2 ||
      path.every((step, at) => at === 0 || typeof step === "string" || step < 2),
  );
  const due = (changes: [Place, Edge | undefined][], times: number, most: number): [Place, Edge][] => {
    const chosen: [Place, Edge][] = [];
    for (const [place, edge] of changes) {
      if (edge?.value === undefined || isDeepStrictEqual(edge.value, place.value)) continue;
      if (chosen.length < most && isDue(trial, keyOf(place, edge), times)) chosen.push([place, edge]);
    }
    return chosen;
  };
  const edges = random.shuffled(
    places.flatMap((place) => edgesOf(ask, place).map((edge): [Place, Edge] => [place, edge])),
  );
  // Whether a function writes another's key decides what counts as a forgery, so that comes first.
  const isKey = ([{ value }]: [Place, Edge]): number => Number(hashIn(value)?.startsWith("uhCA") ?? false);
  edges.sort((a, b) => isKey(b) - isKey(a));
  const open = places.filter(
    ({ shape, value }) => shape.kind === "integer" || (shape.kind === "string" && !hashIn(value)),
  );
  // On a record that it does not find, a function does nothing with the rest of its input.
  const isIdle = base.result === null && !acts(base) && base.reads.length > 0;
  const constants = open.length > 0 && !isIdle ? constantsFor(trial, fn) : [];
  const onEach = (some: typeof constants): [Place, Edge | undefined][] =>
    some.flatMap(({ value }) => open.map((place): [Place, Edge | undefined] => [place, constantEdge(place, value)]));
  const own = constants.filter(({ value, isOwn }) => isOwn && typeof value === "string");
  const changes = [
    ...due(edges, base.isNew ? TIMES.inNewCode : TIMES.usual, MOST.edges),
    ...due(onEach(own), TIMES.ownText, MOST.constants),
    ...due(onEach(constants), 1, MOST.constants),
  ];

  const variants: Variant[] = [];
  for (const [place, edge] of changes) {
    if (lore.count(COUNT.ranAway(fn)) >= MOST_RUNAWAYS) break;
    variants.push({ place, edge, outcome: await attempt(trial, withEdge(call, place, edge)) });
  }
  keepChoices(trial, variants);
  const others: Attempt[] = [];
  if (acts(base) && (variants.length > 0 || isDue(trial, `by others ${fn.key}`, 8))) {
    for (const other of PLAYERS.filter((name) => name !== player))
      others.push(await attempt(trial, asPlayer(trial, call, other)));
  }
  return { variants, others };
}

/** Where a function takes only certain texts, such as the names of roles, each may lead somewhere else in a later call. */
function keepChoices({ lore }: Trial, variants: Variant[]): void {
  for (const { place, edge, outcome } of variants) {
    if (!edge.isConstant || typeof edge.value !== "string" || !isOk(outcome) || MARKER.test(String(place.value)))
      continue;
    const tried = variants.filter((one) => one.place === place && one.edge.isConstant);
    const { fn, player, input } = outcome.call;
    if (tried.some((one) => !isOk(one.outcome)))
      lore.keep(SHELF.examples(fn), edge.value, { player, input, oddities: [] });
  }
}
