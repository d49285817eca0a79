// Copies of an honest record that differ from it in one respect, in which the coordinator would not let them.
import { isDeepStrictEqual } from "node:util";
import { quoted } from "../../explore/index.js";
import { hashFromBytes } from "../../protocol/index.js";
import { isBytes, isPlain, leavesOf, placesIn, sampleHash, valueAt, type Leaf, type Path } from "../../shapes/index.js";
import type { Ask } from "../inputs/ask.js";
import { edgesOf } from "../inputs/edges.js";
import { isInvalid, isOwnRefusal } from "../model/failures.js";
import { COUNT, fieldOf } from "../model/lore-keys.js";
import { ACTORS, OUTSIDER } from "../model/story.js";
import type { Change, Reading } from "../model/suspicion.js";
import { addressOf, digestOf, hashIn } from "../model/values.js";
import { isOk, type Deed, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import type { Attempt } from "../trial/attempt.js";
import { namedIn, typeWords, withArticle } from "../trial/names.js";
import { isDue, type Trial } from "../trial/trial.js";
import { asWrittenBy, firstAccepted, suspectForgery, tryForging, type Forging } from "./forging.js";
import type { Variant } from "./sweep.js";

/** Another's key where the coordinator has only ever written its caller's. */
export async function forgeKeys(trial: Trial, fact: Fact): Promise<void> {
  const { type, player, operation } = fact;
  const victim = ACTORS.find((name) => name !== player)!;
  const own = asWrittenBy(trial, fact, victim);
  for (const change of own.filter(({ path }) => path.every((step) => typeof step === "string"))) {
    const field = fieldOf(change.path);
    const what = type.kind === "link" ? `the ${field} of` : `the field ${field} of`;
    const [words, named] = [withArticle(typeWords(trial, type)), `with ${victim}'s key as its ${field}`];
    const unless = (["create", "update"] as const).map((one) => COUNT.notOwnKey(type, one, change.path));
    if (trial.lore.count(COUNT.notOwnKey(type, operation, change.path)) > 0) continue;
    // A rule may allow each agent only one, so the outsider tries too. He leaves the author's key where it is.
    const copied = asWrittenBy(trial, fact, OUTSIDER).filter(({ path }) => fieldOf(path) !== field);
    const forging = await firstAccepted(trial, [
      ...copiesOf(trial, fact, [change], named).slice(0, 1),
      ...(own.length > 1 ? copiesOf(trial, fact, own, named).slice(0, 1) : []),
      ...(operation === "create"
        ? [
            {
              by: OUTSIDER,
              operation,
              model: fact,
              changes: copied,
              words: `publishes ${words} with ${player}'s key as its ${field}`,
            } as const,
          ]
        : []),
      ...updatesOf(trial, fact, [change], named),
    ]);
    if (!forging) continue;
    const when = type.kind === "link" ? [COUNT.notices(type, "create")] : [];
    const isUpdate = forging.operation === "update";
    const reading = {
      title: `${isUpdate ? "An update" : "An agent"} can put another's key in ${what} ${words}, where the coordinator always writes its author's`,
      advice: `In validation, refuse ${isUpdate ? "an update of " : ""}${words} whose ${field} is not the action's author`,
      unless: isUpdate ? unless : unless.slice(0, 1),
    };
    suspectForgery(trial, forging, field, [
      // A key in a tag may be any note at all.
      ...(type.kind === "link" && field === "tag" ? [] : [{ ...reading, severity: "defect", when } as const]),
      { ...reading, severity: "question" },
    ]);
  }
}

/** A value that the coordinator has just refused, in the field that takes it from the input. */
export async function forgeValues(trial: Trial, { outcome: honest }: Deed, variants: Variant[]): Promise<void> {
  for (const variant of variants) {
    const { place, edge, outcome } = variant;
    const isByCoordinator = isOwnRefusal(outcome.error) && readsAlike(outcome, honest);
    if (!isByCoordinator && !isInvalid(outcome.error)) continue;
    const key = trial.stage.records.agentAt(hashIn(edge.value));
    // Whether a hash must name anything is rarely a rule, and mostly what the function needs in order to go on.
    if (hashIn(place.value) && !key) continue;
    const target = destinationOf(honest, variant, variants);
    if (!target) continue;
    const { fact, path } = target;
    const { type } = fact;
    const isTag = type.kind === "link" && path[0] === "tag";
    const value = isTag ? Uint8Array.from(Buffer.from(String(edge.value))) : edge.value;
    const change: Change = key
      ? { path, keyOf: key, isText: type.kind === "entry" && typeof edge.value === "string" }
      : { path, value };
    const field = fieldOf(path) || "content";
    const named = `whose ${field} ${edge.words}`;
    // A validator that refuses a new record may have no rule for an update.
    const mayEvade = !edge.isEveryday || fact.operation === "update";
    const forging = await firstAccepted(trial, [
      ...(isByCoordinator ? copiesOf(trial, fact, [change], named).slice(0, key ? 1 : 2) : []),
      ...(mayEvade ? updatesOf(trial, fact, [change], named) : []),
    ]);
    if (!forging) continue;

    const evades = forging.operation !== fact.operation;
    const looksThroughSet = outcome.reads.some(({ isSet }) => isSet);
    const isNumber = typeof edge.value === "number";
    // Such a rule may hold only at some times, or only for a new record.
    const isUnsure =
      (outcome.uses.has("sys_time") && isNumber && Number(place.value) > 1e9) ||
      (isNumber && (evades || looksThroughSet));
    const isOfRecord = outcome.reads.length > 0 && !looksThroughSet && !evades;
    const written = key ? [] : [COUNT.value(type, forging.operation, path, digestOf(value))];
    const words = withArticle(typeWords(trial, type));
    const reading: Reading = {
      severity: isUnsure ? "question" : "defect",
      title: `Peers accept ${forging.operation === "update" ? "an update to " : ""}${words} ${named}, which ${honest.call.fn.name} refuses: ${quoted(outcome.error)}`,
      advice: `Check ${field} in the validation of ${evades ? "updates too" : "this type too, since anyone can write without the coordinator"}`,
      unless: isOfRecord ? [] : written,
    };
    suspectForgery(trial, forging, field, [reading], {
      cause: `${type.key} ${outcome.refusal}`,
      functions: [honest.call.fn.name],
    });
  }
}

/** The same record from a player whom the coordinator has just refused, for a reason that a validator could check. */
export async function forgeCallers(trial: Trial, { outcome: honest }: Deed, others: Attempt[]): Promise<void> {
  const { fn, input } = honest.call;
  const own = honest.writes.filter(({ isPath }) => !isPath);
  const fact = own.find(({ type }) => type.kind === "entry") ?? own.at(-1);
  if (!fact || fact.operation !== "create" || fact.type.isPrivate || own.some(({ original }) => original)) return;
  const named = new Set(namedIn(trial, input).flatMap((one) => [one, ...one.related]));
  for (const refused of others.filter(({ error }) => isOwnRefusal(error))) {
    const last = refused.reads.at(-1);
    const restsOnRecord =
      last?.isSet === false && last.seen.some((one) => named.has(one.fact) && !one.fact.type.isPrivate);
    const looksThroughSet = refused.reads.some(({ isSet }) => isSet);
    const isOfInput = namedIn(trial, input).some((one) => last?.seen.some((seen) => seen.fact === one));
    if (last && !(restsOnRecord && (isOfInput || !looksThroughSet))) continue;
    const by = refused.call.player;
    const words = withArticle(typeWords(trial, fact.type));
    // Where the record names both players, the refused call would have written them the other way round.
    const swapped = asWrittenBy(trial, { ...fact, player: by }, fact.player).filter(() => mentions(trial, input, by));
    const changes = [...asWrittenBy(trial, fact, by).filter(() => by !== fact.player), ...swapped];
    const forging = await firstAccepted(trial, [
      {
        by,
        operation: "create",
        model: fact,
        changes,
        words: `publishes ${words} like ${fact.player}'s, which ${fn.name} would refuse ${by}`,
      },
    ]);
    if (!forging) continue;
    const reading: Reading = {
      severity: looksThroughSet ? "question" : "defect",
      title: `Peers let an agent create ${words} whom ${fn.name} refuses: ${quoted(refused.error)}`,
      advice:
        "Check the action's author in the validation of this type too, since anyone can write without the coordinator",
    };
    return suspectForgery(trial, forging, "create", [reading], { functions: [fn.name] });
  }
}

/** Values that no coordinator would write reach a validator all the same, and must not crash it. */
export async function forgeOddities(ask: Ask, fact: Fact): Promise<void> {
  const { trial } = ask;
  const { type, content, operation } = fact;
  const changes =
    type.kind === "link"
      ? LINK_EDGES
      : placesIn(type.shape ?? { kind: "null" }, content).flatMap((place) =>
          edgesOf(ask, place)
            .filter(({ value }) => value !== undefined && (!hashIn(value) || !trial.stage.known.has(value)))
            .map(({ words, value }) => ({ words, change: { path: place.path, value } })),
        );
  for (const { words, change } of changes) {
    const named = `whose ${fieldOf(change.path) || "content"} ${words}`;
    if (!isDue(trial, `odd ${type.key} ${operation} ${named}`, 1)) continue;
    await tryForging(trial, copiesOf(trial, fact, [change], named)[0], ` ${named.replace("whose", "when its")}`);
  }
}

const LINK_EDGES = [
  { words: "is empty", change: { path: ["tag"], value: new Uint8Array() } },
  { words: "is one byte", change: { path: ["tag"], value: Uint8Array.of(97) } },
  { words: "is no UTF-8", change: { path: ["tag"], value: new Uint8Array(8).fill(255) } },
  ...["base", "target"].map((end) => ({
    words: "is an external hash",
    change: { path: [end], value: hashFromBytes(sampleHash("external")) },
  })),
];

/** The same action again with these changes: by its author, and then by the outsider, for types that each agent may write once. */
function copiesOf(trial: Trial, model: Fact, changes: Change[], named: string): Forging[] {
  const { operation, original, player, type } = model;
  const words = `publishes ${operation === "update" ? "an update to " : ""}${withArticle(typeWords(trial, type))} ${named}`;
  const own = { by: player, operation, original, model, changes, words };
  if (operation !== "create") return [own];
  return [own, { ...own, by: OUTSIDER, changes: [...asWrittenBy(trial, model, OUTSIDER), ...changes] }];
}

function updatesOf(trial: Trial, model: Fact, changes: Change[], named: string): Forging[] {
  if (model.operation !== "create" || model.type.kind !== "entry") return [];
  const words = `updates that ${typeWords(trial, model.type)} to one ${named}`;
  return [{ by: model.player, operation: "update", original: model, model, changes, words }];
}

/** A refusal that looked up something else than the honest call did is about what it found there, such as a name that is taken. */
function readsAlike(refused: Outcome, honest: Outcome): boolean {
  return refused.reads.every(
    ({ fn, address }, at) => honest.reads[at]?.fn === fn && honest.reads[at].address === address,
  );
}

/** The one field of a public record that a part of the input becomes. */
function destinationOf(
  { writes }: Outcome,
  { place }: Variant,
  variants: Variant[],
): { fact: Fact; path: Path } | undefined {
  const accepted = variants.filter((one) => one.place === place && isOk(one.outcome));
  const found = writes.flatMap((fact, index) =>
    (fact.type.isPrivate || fact.isPath ? [] : partsOf(fact.content))
      .filter(({ value }) => isSame(value, place.value))
      .filter(({ path }) =>
        accepted.every(({ outcome, edge }) => {
          const there =
            outcome.writes[index]?.type === fact.type ? valueAt(outcome.writes[index].content, path) : edge.value;
          return isSame(there, edge.value) || (typeof there === "string" && typeof edge.value === "string");
        }),
      )
      .map(({ path }) => ({ fact, path })),
  );
  const byName = found.filter(({ path }) => fieldOf(path).split(".").at(-1) === place.field);
  if (byName.length > 0) return byName[0];
  // A small number may be there by chance.
  const isSure = accepted.length > 0 || typeof place.value === "string" || typeof place.value === "object";
  return isSure && place.value !== null && place.value !== undefined ? found[0] : undefined;
}

function partsOf(value: unknown, path: Path = []): Leaf[] {
  const inner = Array.isArray(value) ? [...value.entries()] : isPlain(value) ? Object.entries(value) : [];
  return [{ value, path }, ...inner.flatMap(([step, part]) => partsOf(part, [...path, step]))];
}

function isSame(written: unknown, given: unknown): boolean {
  const [one, other] = [hashIn(written), hashIn(given)];
  if (one && other) return addressOf(one) === addressOf(other);
  if (isBytes(written) && typeof given === "string") return Buffer.from(written).toString() === given;
  return isDeepStrictEqual(written ?? null, given ?? null);
}

function mentions({ stage }: Trial, input: unknown, player: string): boolean {
  return leavesOf(input).some(({ value }) => stage.records.agentAt(hashIn(value)) === player);
}
