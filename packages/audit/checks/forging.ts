import { ownWords } from "../../explore/index.js";
import type { OpType } from "../../protocol/index.js";
import type { ForgedContent } from "../../scenario/index.js";
import { leavesOf, withValueAt } from "../../shapes/index.js";
import { isCrash, isInvalid } from "../model/failures.js";
import type { Permission } from "../model/report.js";
import { OUTSIDER, PLAYERS, type Name } from "../model/story.js";
import type { Operation } from "../model/subject.js";
import type { Change, Check, Reading, Suspicion } from "../model/suspicion.js";
import { hashIn } from "../model/values.js";
import type { Fact } from "../stage/records.js";
import { validatorCrash } from "../trial/crashes.js";
import { entryTypeName, typeWords, withArticle } from "../trial/names.js";
import { suspect, type Trial } from "../trial/trial.js";

/** An action to publish without the coordinator: a copy of an honest one with changes, or a change to a record. */
export interface Forging {
  by: Name;
  operation: Operation;
  original?: Fact;
  model: Fact;
  changes: Change[];
  /** Completes "bob …". */
  words: string;
  /** The one op that peers are taken to accept. */
  opType?: OpType;
}

/** What validation says to it. A validator that crashes is suspected here, with `circumstance` in the title. */
export async function tryForging(trial: Trial, forging: Forging, circumstance?: string): Promise<Permission> {
  const { by, model, operation } = forging;
  const ending = await trial.stage.rehearseForgery(by, model.type.role, contentOf(trial, forging));
  const { error } = ending;
  if (isCrash(error)) {
    const crash = validatorCrash(trial, model.type, operation, ending, circumstance);
    suspect(trial, { ...crash, check: checkOf(trial, forging, true) });
    return { verdict: "refused", reason: "The validator crashes." };
  }
  trial.lore.cover(ending.ran);
  if (error === undefined) return { verdict: "allowed" };
  const isWaiting = !isInvalid(error) && error.includes("DepMissingFromDht");
  return {
    verdict: "refused",
    reason: isWaiting ? "Validation waits for something that is not there." : ownWords(error),
  };
}

/**
 * A delete takes effect by one of its ops. A rule that is only run for another refuses the action and earns its author a
 * warrant, while the record goes all the same.
 */
export async function slippingThrough(trial: Trial, deletion: Forging): Promise<Forging | undefined> {
  const { role, kind } = deletion.model.type;
  const opType = kind === "link" ? "RegisterRemoveLink" : "RegisterDeletedBy";
  const isAccepted = await trial.stage.acceptsOp(deletion.by, role, contentOf(trial, deletion), opType);
  return isAccepted ? { ...deletion, opType } : undefined;
}

/** The first of these that validation accepts. */
export async function firstAccepted(trial: Trial, forgings: Forging[]): Promise<Forging | undefined> {
  for (const forging of forgings) if ((await tryForging(trial, forging)).verdict === "allowed") return forging;
  return undefined;
}

export function suspectForgery(
  trial: Trial,
  forging: Forging,
  subject: string,
  readings: Reading[],
  more?: Partial<Suspicion>,
): void {
  const { type } = forging.model;
  suspect(trial, {
    id: `forgery:${type.key}:${subject}`,
    kind: "forgery",
    role: type.role,
    zome: type.zome,
    entryType: entryTypeName(type),
    functions: [],
    writersOf: type.key,
    readings,
    check: checkOf(trial, forging, false),
    ...more,
  });
}

/** The changes by which a record names `other` wherever it names its author. */
export function asWrittenBy({ stage }: Trial, { content, player, type }: Fact, other: Name): Change[] {
  return leavesOf(content).flatMap(({ value, path }) =>
    stage.records.agentAt(hashIn(value)) === player
      ? { path, keyOf: other, isText: type.kind === "entry" && typeof value === "string" }
      : [],
  );
}

function checkOf({ stage: { records } }: Trial, forging: Forging, isCrash: boolean): Check {
  const { by, original, model } = forging;
  const forgery = { ...forging, original: original && records.placeOf(original), model: records.placeOf(model) };
  const peer = model.player === by ? PLAYERS.find((name) => name !== by)! : model.player;
  return { type: "forgery", forgery, peer, isCrash };
}

function contentOf({ stage }: Trial, { operation, original, model, changes }: Forging): ForgedContent {
  const changed = changes.reduce((content, change) => {
    const value =
      "value" in change ? change.value : change.isText ? stage.agent(change.keyOf) : stage.key(change.keyOf);
    return withValueAt(content, change.path, value);
  }, model.content);
  const item = original && { ...original.action, hash: original.hash };
  const { kind, zomeIndex, index } = model.type;
  if (item) return operation === "delete" ? { delete: item } : { update: item, entry: changed };
  if (kind === "entry") return { entry: changed, zomeIndex, entryIndex: index };
  return { link: changed as { base: string; target: string }, zomeIndex, linkType: index };
}

/** The same action again with these changes: by its author, and then by the outsider, for types that each agent may write once. */
export function copiesOf(trial: Trial, model: Fact, changes: Change[], named: string): Forging[] {
  const { operation, original, player, type } = model;
  const words = `publishes ${operation === "update" ? "an update to " : ""}${withArticle(typeWords(trial, type))} ${named}`;
  const own = { by: player, operation, original, model, changes, words };
  if (operation !== "create") return [own];
  return [own, { ...own, by: OUTSIDER, changes: [...asWrittenBy(trial, model, OUTSIDER), ...changes] }];
}

export function updatesOf(trial: Trial, model: Fact, changes: Change[], named: string): Forging[] {
  if (model.operation !== "create" || model.type.kind !== "entry") return [];
  const words = `updates that ${typeWords(trial, model.type)} to one ${named}`;
  return [{ by: model.player, operation: "update", original: model, model, changes, words }];
}
