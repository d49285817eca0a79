import { ownWords, quoted } from "../../explore/index.js";
import { crashWords, isCrash } from "../model/failures.js";
import { SHELF } from "../model/lore-keys.js";
import { OUTSIDER } from "../model/story.js";
import type { Deed } from "../stage/outcome.js";
import { entryTypeName, typeWords } from "../trial/names.js";
import { suspect, type Trial } from "../trial/trial.js";

/** Validation sleeps for up to 10 s when a dependency is missing. */
const PATIENCE = { stepMs: 1000, steps: 15 };

/** Whether a peer has accepted all that a call wrote. If not, the network is of no more use: the author is shut out, or validation stalls. */
export async function isAccepted(trial: Trial, { step, facts }: Deed): Promise<boolean> {
  const { stage, subject } = trial;
  const shards = subject.roles.map((role) => stage.cell(OUTSIDER, role).space.shard);
  for (let waits = 0; waits < PATIENCE.steps && shards.some(({ limbo }) => limbo.size > 0); waits++)
    await stage.scenario.clock.advance(PATIENCE.stepMs);

  for (const fact of facts) {
    const { type } = fact;
    const { shard } = stage.cell(OUTSIDER, type.role).space;
    const op = stage.history.records
      .get(fact.hash)
      ?.ops.find(({ hash }) => shard.limbo.has(hash) || shard.isRejected(hash));
    if (!op) continue;
    const { reason, missing = [] } = [...shard.held()].find((held) => held.op.hash === op.hash)!;
    const lacking = stage.records.get(missing[0]);
    const what = `the ${fact.operation === "create" ? "" : `${fact.operation} of the `}${typeWords(trial, type)} that ${step.fn.name} writes`;
    const title = shard.isRejected(op.hash)
      ? `Peers reject ${what}, although its author accepts it: ${quoted(reason)}`
      : `Peers can never validate ${what}, since its validation ${whyStuck(reason, lacking?.type)}`;
    const refusal = {
      verdict: "refused",
      reason: reason === undefined ? "Peers wait for ever to validate it." : ownWords(reason),
    } as const;
    if ((fact.original ?? fact).player === fact.player)
      trial.lore.keep(SHELF.permissions(fact.operation, "author"), type.key, refusal, -1);
    const advice =
      "Have the validator depend only on what every peer can get, which leaves out the content of private entries";
    suspect(trial, {
      id: `unvalidated:${type.key}:${fact.operation}`,
      kind: "unvalidated",
      role: type.role,
      zome: type.zome,
      entryType: entryTypeName(type),
      functions: [step.fn.name],
      readings: [{ severity: "defect", title, advice }],
      check: { type: "unvalidated", step: step.id, peer: OUTSIDER, role: type.role },
    });
    return false;
  }
  return shards.every(({ limbo }) => limbo.size === 0);
}

function whyStuck(reason: string | undefined, lacking?: { name: string; isPrivate: boolean }): string {
  if (reason !== undefined)
    return isCrash(reason) || /unreachable/.test(reason)
      ? `${crashWords(reason)} there`
      : `fails there: ${quoted(reason)}`;
  return lacking?.isPrivate
    ? `waits for the private entry ${lacking.name}`
    : "waits for something that is never published";
}
