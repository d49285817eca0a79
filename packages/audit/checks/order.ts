import { behaviourOf } from "../../protocol/index.js";
import { leavesOf, valueAt } from "../../shapes/index.js";
import type { Step } from "../model/story.js";
import type { Reading } from "../model/suspicion.js";
import { wordsIn } from "../model/values.js";
import { isOk, isPersonal, seenIn, type Outcome } from "../stage/outcome.js";
import type { Read } from "../stage/reads.js";
import { entryTypeName } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { asOf, isRuled, observed } from "./observe.js";

const TIMES = 3;
const BY_TIME = "Choose by something that all agents see alike, such as the timestamp and then the hash";
const ABOUT_CALLER = ["my", "mine", "own", "me", "self", "whoami", "inbox", "feed"];

/** Asks a read again with the lists that Holochain gives in no order turned round. */
export async function lookForChance(trial: Trial, usual: Outcome): Promise<void> {
  const { stage, subject } = trial;
  const { call } = usual;
  const { fn } = call;
  const countAt = ({ address, fn: how }: Read): number =>
    stage.records.all.filter(
      ({ addresses, type }) => addresses.includes(address) && (type.kind === "link") === how.includes("links"),
    ).length;
  const [read] = usual.reads
    .filter((one) => ["get", "get_details", "get_links_details"].includes(one.fn) && countAt(one) > 1)
    .sort((a, b) => b.seen.length - a.seen.length);
  // A function that returns Holochain's own details makes no promise about their order.
  if (!read || /\bDetails\b|LinkDetails/.test(fn.rustResult ?? "")) return;
  const authors = new Set(
    stage.records.all.filter(({ addresses }) => addresses.includes(read.address)).map(({ player }) => player),
  );
  const mix = read.seen.slice(0, 4).map(({ opType }) => opType);
  if (
    !isDue(
      trial,
      `chance ${fn.key} ${read.fn} ${mix} ${authors.size} ${authors.has(call.player)} ${Math.min(countAt(read), 4)}`,
      TIMES,
    )
  )
    return;

  const chance = behaviourOf(subject.line).listOrder;
  const unrig = stage.simulation.dice.rig({ chance, answer: "newest first" });
  const turned = await stage.rehearse(call).finally(unrig);
  if (!isOk(turned) || isSameBytes(usual, turned) || !isSameBytes(usual, await stage.rehearse(call))) return;

  const [type] = read.types;
  const isOnlyOrder = observed(usual, "synced").answer === observed(turned, "synced").answer;
  const isOfCopies = read.fn === "get" || read.seen.filter(({ opType }) => opType === "StoreEntry").length > 1;
  const differing = leavesOf(usual.result).filter(
    ({ value, path }) => String(value) !== String(valueAt(turned.result, path)),
  );
  const isOnlyHeader = isOfCopies && differing.every(({ path }) => path.includes("signed_action"));
  const what = isOfCopies ? `equal ${type?.name ?? "entry"} entries` : `the changes to one ${type?.name ?? "record"}`;
  const reading: Reading = {
    severity: isOnlyOrder || isOnlyHeader ? "question" : "defect",
    title: isOnlyOrder
      ? `${fn.name} lists ${what} in the order that ${read.fn} happens to give`
      : `${fn.name} answers by which of ${what} ${read.fn} happens to give first`,
    advice: isOnlyOrder
      ? "Sort the list, by the timestamp and then the hash"
      : isOfCopies
        ? `Name the record by its action's hash, or c${BY_TIME.slice(1)}`
        : BY_TIME,
  };
  const step = stage.draft(usual);
  const copies = stage.records.all.filter(({ addresses }) => addresses.includes(read.address));
  const writers = stage.story
    .filter(({ id }) => copies.slice(1).some((fact) => fact.step === id))
    .map((one) => one.fn.name);
  suspect(
    trial,
    {
      ...{ id: `order:${fn.key}`, kind: "order", role: fn.role, zome: fn.zome, entryType: entryTypeName(type) },
      ...{
        functions: [fn.name, ...writers.slice(0, 1)],
        cause: `${type?.key} ${read.fn} ${isOnlyOrder}`,
        readings: [reading],
      },
      check: { type: "order", step: step.id, chance },
    },
    [{ ...step, needs: [...step.needs, ...copies.map((fact) => fact.step)] }],
  );
}

/** Two agents have done the same thing. If they agreed when only one had, the answer is not meant to be about the asker. */
export async function lookForDisagreement(trial: Trial, outcome: Outcome): Promise<void> {
  const { stage } = trial;
  const { call } = outcome;
  const { fn } = call;
  if (!isPersonal(outcome) || wordsIn(fn.name).some((word) => ABOUT_CALLER.includes(word))) return;
  const steps = stage.story.filter(({ id }) => seenIn(outcome).some(({ fact }) => fact.step === id));
  const second = steps.at(-1);
  const first = steps.findLast((step) => step.fn.name === second?.fn.name && step.player !== second.player);
  if (!first || !second || !isDue(trial, `tie ${fn.key} ${second.fn.name} ${second.blindTo !== undefined}`, TIMES))
    return;

  const poll = async (before?: Step): Promise<Outcome[]> => {
    const answers: Outcome[] = [];
    for (const { player } of [first, second])
      answers.push(await (before ? asOf(trial, { ...call, player }, before.id) : stage.rehearse({ ...call, player })));
    return answers;
  };
  const [now, earlier, earliest] = [await poll(), await poll(second), await poll(first)];
  const seen = (answers: Outcome[], epoch: number): ReturnType<typeof observed>[] =>
    answers.map((one) => observed(one, "synced", epoch));
  // A read that fails until there is something to read has changed its answer too.
  const unread = seen(earliest, 0).map((one) => ({ ...one, call: { ...one.call, error: undefined } }));
  if (
    !earlier.every(isOk) ||
    !isRuled("disagreement", seen(now, 2), { observations: [...unread, ...seen(earlier, 1)] })
  )
    return;
  const step = stage.draft(now[0]);
  const title = `${fn.name} gives two synced agents different answers once both have called ${second.fn.name}`;
  suspect(
    trial,
    {
      ...{ id: `order:${fn.key}`, kind: "order", role: fn.role, zome: fn.zome, functions: [fn.name, second.fn.name] },
      entryType: entryTypeName(seenIn(outcome).findLast(({ fact }) => fact.step === second.id)?.fact.type),
      readings: [{ severity: second.blindTo === undefined ? "question" : "defect", title, advice: BY_TIME }],
      check: {
        type: "disagreement",
        step: step.id,
        other: second.player,
        tie: { step: second.id },
        first: { step: first.id },
      },
    },
    [step],
  );
}

function isSameBytes({ answer: one }: Outcome, { answer: other }: Outcome): boolean {
  return one !== undefined && other !== undefined && Buffer.compare(one, other) === 0;
}
