import { quoted } from "../../explore/index.js";
import { leavesOf } from "../../shapes/index.js";
import { isOwnRefusal } from "../model/failures.js";
import type { Reading } from "../model/suspicion.js";
import { hashIn } from "../model/values.js";
import type { Deed } from "../stage/outcome.js";
import type { Attempt } from "../trial/attempt.js";
import { namedIn, typeWords, withArticle } from "../trial/names.js";
import type { Trial } from "../trial/trial.js";
import { asWrittenBy, firstAccepted, suspectForgery } from "./forging.js";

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
      title: `Peers accept ${words} from an agent whom ${fn.name} refuses: ${quoted(refused.error)}`,
      advice:
        "Check the action's author in the validation of this type too, since anyone can write without the coordinator",
    };
    return suspectForgery(trial, forging, "create", [reading], { functions: [fn.name] });
  }
}

function mentions({ stage }: Trial, input: unknown, player: string): boolean {
  return leavesOf(input).some(({ value }) => stage.records.agentAt(hashIn(value)) === player);
}
