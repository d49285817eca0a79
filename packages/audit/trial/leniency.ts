// Validating a write takes several times as long as making it, mostly for ops that hold nothing of its input. Those are
// left out of a rehearsal once they have passed often enough. A call that is really made is validated in full.
import type { ChainOp } from "../../protocol/index.js";
import { isInValidation } from "../model/failures.js";
import type { Call, Outcome } from "../stage/outcome.js";
import type { Trial } from "./trial.js";

const PASSES_NEEDED = 12;

export async function rehearseLeniently({ stage, lore }: Trial, call: Call): Promise<Outcome> {
  const { fn } = call;
  const judged = new Set<string>();
  const skips = (op: ChainOp): boolean => {
    const key = keyOf(call, op);
    if (key === undefined || lore.count(`strict ${fn.key}`) + lore.count(`strict ${key}`) > 0) return false;
    if (lore.count(`passed ${key}`) < PASSES_NEEDED) judged.add(key);
    return !judged.has(key);
  };
  const outcome = await stage.rehearse(call, { skips });
  const refused = isInValidation(outcome.error) && outcome.lastJudged && keyOf(call, outcome.lastJudged);
  if (refused) lore.add(`strict ${refused}`);
  if (outcome.error === undefined) for (const key of judged) lore.add(`passed ${key}`);
  return outcome;
}

/** The rehearsal of a call has passed, and the call itself has not. */
export function beStrict({ lore }: Trial, { call, error }: Outcome): void {
  if (isInValidation(error)) lore.add(`strict ${call.fn.key}`);
}

/** Undefined for an op that is always validated. */
function keyOf({ fn }: Call, { type, signed: { action } }: ChainOp): string | undefined {
  const own = action.type === "CreateLink" ? `link ${action.zomeIndex} ${action.linkType}` : action.type;
  const isBare = type === "RegisterAgentActivity" || (action.type === "CreateLink" && type === "StoreRecord");
  const isBareLink = action.type === "CreateLink" && action.tag.length === 0;
  return isBare || isBareLink ? `${fn.key} ${own} ${type}` : undefined;
}
