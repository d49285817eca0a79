import { isDeepStrictEqual } from "node:util";
import { quoted } from "../../explore/index.js";
import { isBytes, isPlain, valueAt, type Leaf, type Path } from "../../shapes/index.js";
import { isInvalid, isOwnRefusal } from "../model/failures.js";
import { COUNT, fieldOf } from "../model/lore-keys.js";
import type { Change, Reading } from "../model/suspicion.js";
import { addressOf, digestOf, hashIn } from "../model/values.js";
import { isOk, type Deed, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { typeWords, withArticle } from "../trial/names.js";
import type { Trial } from "../trial/trial.js";
import { copiesOf, updatesOf, firstAccepted, suspectForgery } from "./forging.js";
import type { Variant } from "./sweep.js";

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
