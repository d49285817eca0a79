import { behaviourOf } from "../../protocol/index.js";
import { leavesOf, valueAt } from "../../shapes/index.js";
import type { Step } from "../model/story.js";
import type { Reading } from "../model/suspicion.js";
import { addressOf, wordsIn } from "../model/values.js";
import { isOk, isPersonal, seenIn, type Outcome } from "../stage/outcome.js";
import type { Read } from "../stage/reads.js";
import type { Fact } from "../stage/records.js";
import { turnedAt } from "../stage/turning.js";
import { entryTypeName, typeWords } from "../trial/names.js";
import { isDue, suspect, type Trial } from "../trial/trial.js";
import { asOf, isRuled, observed } from "./observe.js";

const TIMES = 3;
const UNORDERED = ["get", "get_details", "get_links_details"];
const BY_TIME = "Choose by something that all agents see alike, such as the timestamp and then the hash";
const ABOUT_CALLER = ["my", "mine", "own", "me", "self", "whoami", "inbox", "feed"];

/** Asks a read again with each list that Holochain gives in no order turned round. */
export async function lookForChance(trial: Trial, usual: Outcome): Promise<void> {
  const { stage } = trial;
  const { call } = usual;
  const { fn } = call;
  // A function that returns Holochain's own details makes no promise about their order.
  if (/\b(Record|Entry|Link)?Details\b/.test(fn.rustResult ?? "")) return;
  // Only where Holochain reads by action does it leave the order of links to their hashes.
  const unordered = behaviourOf(trial.subject.line).listOrder === "stored order" ? UNORDERED : UNORDERED.slice(0, 2);
  const reads = new Map(usual.reads.filter((read) => unordered.includes(read.fn)).map((read) => [read.address, read]));
  for (const read of reads.values()) {
    const items = itemsAt(trial, read);
    const authors = new Set(items.map(({ player }) => player));
    const situation = [
      read.fn,
      items.slice(0, 3).map(({ operation }) => operation),
      authors.size,
      authors.has(call.player),
    ];
    if (items.length < 2 || !isDue(trial, `chance ${fn.key} ${items[0].type.key} ${situation}`, TIMES)) continue;
    const agent = stage.agent(call.player);
    const turned = await stage.rehearse(call, { answer: (asked) => turnedAt(asked, read.address, items, agent) });
    if (!isOk(turned) || isSameBytes(usual, turned)) continue;
    // An answer with the time or a random number in it differs anyway.
    if (isSameBytes(usual, await stage.rehearse(call))) suspectChance(trial, usual, turned, read, items);
  }
}

/** What a read gives in no order: the creates of one entry, or the changes to one record or link. */
function itemsAt({ stage }: Trial, { address, fn }: Read): Fact[] {
  return stage.records.all.filter(({ hash, addresses, type, original, operation }) => {
    const isOfKind = (type.kind === "link") === fn.includes("links") && addressOf(hash) !== address;
    return isOfKind && addresses.includes(address) && !(fn === "get" && original && operation === "delete");
  });
}

function suspectChance(trial: Trial, usual: Outcome, turned: Outcome, read: Read, items: Fact[]): void {
  const { stage, subject } = trial;
  const { fn } = usual.call;
  const [{ type }] = items;
  const isOnlyOrder = observed(usual, "synced").answer === observed(turned, "synced").answer;
  const isOfCopies = type.kind === "entry" && items.filter(({ operation }) => operation === "create").length > 1;
  const isOnlyHeader = leavesOf(usual.result).every(
    ({ value, path }) => path.includes("signed_action") || String(value) === String(valueAt(turned.result, path)),
  );
  const name = typeWords(trial, type);
  const what = isOfCopies ? `the records of equal ${name} entries` : `the changes to one ${name}`;
  const reading: Reading = isOnlyOrder
    ? {
        severity: "question",
        title: `${fn.name} lists ${what} in the order that ${read.fn} happens to give`,
        advice: "Sort the list, by the timestamp and then the hash",
      }
    : {
        severity: isOfCopies && isOnlyHeader ? "question" : "defect",
        title: `The answer of ${fn.name} depends on the order in which ${read.fn} happens to meet ${what}`,
        advice:
          read.fn === "get"
            ? "Name the record by its action's hash, or choose among the actions that get_details gives"
            : BY_TIME,
      };
  const step = stage.draft(usual);
  const writer = stage.story.find(({ id }) => id === items.at(-1)!.step)?.fn.name;
  suspect(
    trial,
    {
      id: `order:${fn.key}`,
      kind: "order",
      role: fn.role,
      zome: fn.zome,
      entryType: entryTypeName(type),
      functions: [fn.name, ...(writer ? [writer] : [])],
      cause: `${type.key} ${read.fn} ${isOnlyOrder}`,
      readings: [reading],
      check: { type: "order", step: step.id, chance: behaviourOf(subject.line).listOrder },
    },
    [{ ...step, needs: [...step.needs, ...items.map((fact) => fact.step)] }],
  );
}

/** Two agents have done the same thing. If they agreed when only one had, the answer is not meant to be about the asker. */
export async function lookForDisagreement(trial: Trial, outcome: Outcome): Promise<void> {
  const { stage } = trial;
  const { call } = outcome;
  const { fn } = call;
  if (!isPersonal(outcome) || wordsIn(fn.name).some((word) => ABOUT_CALLER.includes(word))) return;
  const steps = stage.story.filter(({ id }) => seenIn(outcome).some(({ fact }) => fact.step === id));
  const firstLike = ({ fn }: Step): Step => steps.find((step) => step.fn.name === fn.name)!;
  const second = steps.find((step) => firstLike(step).player !== step.player);
  const first = second && firstLike(second);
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
      id: `order:${fn.key}`,
      kind: "order",
      role: fn.role,
      zome: fn.zome,
      functions: [fn.name, second.fn.name],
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
