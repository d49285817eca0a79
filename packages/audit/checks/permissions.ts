import { leavesOf } from "../../shapes/index.js";
import { isOwnRefusal } from "../model/failures.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import { OUTSIDER, type Name } from "../model/story.js";
import type { Operation } from "../model/subject.js";
import { GUARD, type Change, type Reading } from "../model/suspicion.js";
import { hashIn, MARKER } from "../model/values.js";
import type { Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { typeWords } from "../trial/names.js";
import type { Trial } from "../trial/trial.js";
import { asWrittenBy, slippingThrough, suspectForgery, tryForging, type Forging } from "./forging.js";

/** Has a record's author and an outsider repeat it, update it and delete it, for the table and for forgeries. */
export async function tryPermissions(trial: Trial, fact: Fact): Promise<void> {
  const { type, player } = fact;
  const words = `${player}'s ${typeWords(trial, type)}`;
  const reworded = rewording(fact);
  const updates = (by: Name, original: Fact): Forging[] =>
    distinct([[...reworded, ...asWrittenBy(trial, fact, by)], reworded, asWrittenBy(trial, fact, by), []]).map(
      (changes) => ({ by, operation: "update", original, model: fact, changes, words: `updates ${words}` }),
    );
  // An honest update shows what the validator asks of one, such as a version that has gone up.
  if (fact.operation === "update" && fact.original)
    return tryEach(trial, "update", "others", updates(OUTSIDER, fact.original));
  if (fact.operation !== "create") return;

  const copy = { by: OUTSIDER, operation: "create", model: fact, words: `copies ${words}` } as const;
  if (!type.isPrivate)
    await tryEach(trial, "create", "others", [{ ...copy, changes: asWrittenBy(trial, fact, OUTSIDER) }]);
  for (const [who, by] of [
    ["author", player],
    ["others", OUTSIDER],
  ] as const) {
    if (type.kind === "entry") await tryEach(trial, "update", who, updates(by, fact));
    const deletion = { by, operation: "delete", original: fact, model: fact, words: `deletes ${words}` } as const;
    await tryEach(trial, "delete", who, [{ ...deletion, changes: [] }]);
  }
}

/** Notes that a function changes a record for its author and refuses to for the others, who have made the same call. */
export function noteGuards({ lore }: Trial, { writes, call }: Outcome, others: Outcome[]): void {
  const outsider = others.find((one) => one.call.player === OUTSIDER);
  if (!outsider || !isOwnRefusal(outsider.error)) return;
  // Having looked through links, it may only have missed a profile that anyone can make.
  if (outsider.reads.some(({ isSet }) => isSet) && !others.every(({ error }) => isOwnRefusal(error))) return;
  for (const { original, type, operation } of writes) {
    if (!original) continue;
    lore.add(COUNT.guards(type, operation));
    lore.keep(SHELF.guards(operation), type.key, call.fn.name);
  }
}

async function tryEach(
  trial: Trial,
  operation: Operation,
  who: "author" | "others",
  forgings: Forging[],
): Promise<void> {
  for (const [index, forging] of forgings.entries()) {
    const permission = await tryForging(trial, forging);
    const isAllowed = permission.verdict === "allowed";
    // The reason for the plainest attempt says most about who may do it.
    const rank = isAllowed ? 0 : 1 + (forgings.length - index) / 10;
    trial.lore.keep(SHELF.permissions(operation, who), forging.model.type.key, permission, rank);
    if (!isAllowed && operation === "delete") await trySlipping(trial, who, forging);
    if (!isAllowed) continue;
    if (who === "others" && operation !== "create") suspectChange(trial, forging);
    return;
  }
}

async function trySlipping(trial: Trial, who: "author" | "others", deletion: Forging): Promise<void> {
  const forging = await slippingThrough(trial, deletion);
  if (!forging) return;
  const { type } = forging.model;
  trial.lore.keep(SHELF.permissions("delete", who), type.key, { verdict: "allowed" });
  if (who === "author") return;
  const flatOp = type.kind === "link" ? "RegisterDeleteLink" : "RegisterDelete";
  const reading = {
    title: `Any agent can delete another's ${typeWords(trial, type)}, since validation refuses that only for the delete's own record`,
    advice: `Run the rule for ${flatOp} too, since that op hides the ${type.kind} even though the forger gets a warrant for another`,
  };
  const readings: Reading[] = [
    { ...reading, severity: type.isPrivate ? "question" : "defect", when: [COUNT.notices(type, "delete")] },
    ...(type.isPrivate ? [] : [{ ...reading, severity: "question" } as const]),
  ];
  // The rule is there, so this is not the cause of the types that have none.
  suspectForgery(trial, forging, "delete", readings, { cause: `${type.role} ${type.zome} ${flatOp}` });
}

function suspectChange(trial: Trial, forging: Forging): void {
  const { operation, model } = forging;
  const { type } = model;
  const start = `Any agent can ${operation} another's ${type.isPrivate ? "private " : ""}${typeWords(trial, type)}`;
  const advice = `In the validation of the ${operation}, refuse an author who is not the original's`;
  const [guards, changes, notices] = [COUNT.guards, COUNT.changesOthers, COUNT.notices].map((key) =>
    key(type, operation),
  );
  // Peers never see a private entry, and its author's own chain is untouched by what they accept.
  const grave = type.isPrivate ? "question" : "defect";
  const readings: Reading[] = [
    {
      severity: grave,
      title: `${start}, although ${GUARD} refuses that`,
      when: type.isPrivate ? [guards, notices] : [guards],
      advice,
    },
    {
      severity: grave,
      title: `${start}, which no function of the app does`,
      when: [notices],
      unless: [changes],
      advice,
    },
    ...(type.isPrivate
      ? []
      : ([
          {
            severity: "question",
            title: `${start}, and the coordinator lets them`,
            when: [changes],
            advice: `If that is not meant: i${advice.slice(1)}`,
          },
          { severity: "question", title: `${start}, although no function was seen to notice`, advice },
        ] satisfies Reading[])),
  ];
  suspectForgery(trial, forging, operation, readings, { openTo: { operation, kind: type.kind } });
}

/** Other words in one text, so that the change would show. */
function rewording({ content }: Fact): Change[] {
  const leaf = leavesOf(content).findLast(
    ({ value }) => typeof value === "string" && !hashIn(value) && MARKER.test(value),
  );
  return leaf ? [{ path: leaf.path, value: String(leaf.value).replace(MARKER, "forged0000") }] : [];
}

function distinct(lists: Change[][]): Change[][] {
  return [...new Map(lists.map((changes) => [JSON.stringify(changes), changes])).values()];
}
