// What a dishonest agent can make of an honest write: the same, changed in one respect, and published without the coordinator.
import type { Fn } from "../model/subject.js";
import type { Deed } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { isDue, type Trial } from "../trial/trial.js";
import { forgeCallers } from "./forged-callers.js";
import { forgeKeys } from "./forged-keys.js";
import { forgeOddities } from "./forged-oddities.js";
import { forgeValues } from "./forged-values.js";
import { tryPermissions } from "./permissions.js";
import type { Sweep } from "./sweep.js";

/** How many records of each type that a function writes are tried, in the whole audit. */
const RECORDS = 3;

export async function forgeAfter(trial: Trial, deed: Deed, { variants, others }: Sweep): Promise<void> {
  await forgeValues(trial, deed, variants);
  await forgeCallers(trial, deed, others);
  await forgeRecords(trial, deed.outcome.call.fn, deed.facts);
}

export async function forgeRecords(trial: Trial, writer: Fn, facts: Fact[]): Promise<void> {
  for (const fact of facts) {
    const { type, operation, isPath, player } = fact;
    if (operation === "delete" || !isDue(trial, `forge ${writer.key} ${type.key} ${operation} ${isPath}`, RECORDS))
      continue;
    await tryPermissions(trial, fact);
    // Peers never see what is in a private entry.
    if (type.isPrivate) continue;
    await forgeKeys(trial, fact);
    await forgeOddities({ trial, fn: writer, player }, fact);
  }
}
