import { pack } from "../../protocol/index.js";
import { callFor } from "../inputs/make.js";
import { COUNT } from "../model/lore-keys.js";
import { ACTORS, OUTSIDER, type Name } from "../model/story.js";
import type { Reading } from "../model/suspicion.js";
import { holdsText } from "../model/values.js";
import { isOk, type Call } from "../stage/outcome.js";
import { asPlayer } from "../trial/attempt.js";
import { entryTypeName, typeWords, withArticle } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { callOf } from "./callbacks.js";
import type { Kept } from "./secrets.js";

const TRIES = 4;

/** Has the outsider call each function that a player has granted to everyone. */
export async function tryOpenFunctions(trial: Trial, successes: Call[], secrets: Kept[]): Promise<void> {
  const { stage, subject, random } = trial;
  const received = stage.history.calls.filter(({ origin }) => origin === "remote" || origin === "remote-signal");
  const seen = [...successes, ...received.flatMap((call) => callOf(trial, call) ?? [])];
  for (const fn of new Set([...subject.functions, ...new Map(seen.map((call) => [call.fn.key, call.fn])).values()])) {
    const owners = ACTORS.filter((player) => grantOf(trial, player, fn) !== undefined);
    if (owners.length === 0 || !isDue(trial, `open ${fn.key}`, 40)) continue;
    const known = random.shuffled(
      seen.filter((call) => call.fn.key === fn.key && owners.some((one) => one === call.player)),
    );
    const made = owners.flatMap((player) => {
      const focus = stage.records.all.findLast((fact) => fact.player === player && fact.type.kind === "entry");
      return (subject.functions.includes(fn) && callFor({ trial, fn, player, focus })) || [];
    });
    for (const call of [...known.slice(0, TRIES), ...made]) {
      // A function may check that the sender whom its input names is the caller.
      const sender = ACTORS.find((name) => name !== call.player)!;
      const { input } = asPlayer(trial, { ...call, player: sender }, OUTSIDER);
      if (!(await tryOpen(trial, call, secrets))) await tryOpen(trial, { ...call, input }, secrets);
    }
  }
}

function grantOf({ stage }: Trial, player: Name, { role, zome, name }: Call["fn"]): "all" | "listed" | undefined {
  for (const { grant, revokedAt } of stage.cell(player, role).chain.grants.all()) {
    const { access, capability } = grant;
    if (revokedAt !== null || access.kind !== "unrestricted" || capability.kind !== "zomeCall") continue;
    if (capability.functions === "all") return "all";
    if (capability.functions.some((one) => one[0] === zome && one[1] === name)) return "listed";
  }
  return undefined;
}

/** True if the call was admitted and succeeded. */
async function tryOpen(trial: Trial, call: Call, secrets: Kept[]): Promise<boolean> {
  const { fn, player } = call;
  const outcome = await trial.stage.rehearse(call, { from: OUTSIDER });
  const written = outcome.writes.find(({ isPath }) => !isPath);
  const secret = secrets.find(
    ({ text, fact }) => fact.player === player && holdsText(outcome.answer, text) && !holdsText(pack(call.input), text),
  );
  if (!isOk(outcome) || (!written && !secret)) return isOk(outcome);
  const isAll = grantOf(trial, player, fn) === "all";
  const advice = isAll
    ? "List in the unrestricted grant only the functions that peers need, in place of granting all"
    : "Take the function out of the unrestricted grant, or check call_info's provenance in it";
  const title = secret
    ? `Any peer can call ${fn.name} on another's cell, and get the ${secret.field} of their private ${secret.fact.type.name}`
    : `Any peer can call ${fn.name} on another's cell, which then ${written!.operation}s ${withArticle(typeWords(trial, written!.type))} in that agent's name`;
  // An app that makes such calls itself may want them, as an inbox does.
  const mayBeMeant = !secret && !isAll && written!.operation === "create";
  const readings: Reading[] = [
    { severity: "defect", title, advice, unless: mayBeMeant ? [COUNT.calledRemotely(fn)] : [] },
    { severity: "question", title, advice },
  ];
  const step = trial.stage.draft(outcome);
  suspect(
    trial,
    {
      id: `exposure:${fn.key}`,
      kind: "exposure",
      role: fn.role,
      zome: fn.zome,
      functions: [fn.name],
      readings,
      entryType: entryTypeName(secret?.fact.type ?? written?.type),
      cause: isAll ? `all of ${fn.role}` : undefined,
      check: { type: "open call", step: step.id, secret: secret && { text: secret.text, step: secret.step } },
    },
    [step],
  );
  return true;
}
