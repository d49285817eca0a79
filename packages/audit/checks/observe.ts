import { comparable, judge, type Observation } from "../../explore/index.js";
import { behaviourOf, type OpType } from "../../protocol/index.js";
import type { Name } from "../model/story.js";
import type { Lateness } from "../model/suspicion.js";
import { acts, type Call, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import type { Twist } from "../stage/stage.js";
import { withheld, type IsLate } from "../stage/withholding.js";
import { typeWords } from "../trial/names.js";
import type { Trial } from "../trial/trial.js";

/** A rehearsal as the judges of `explore` take it. `epoch` tells apart the states that all players were asked in. */
export function observed(outcome: Outcome, view: Observation["view"], epoch = 0): Observation {
  const { call, error, answer } = outcome;
  return {
    player: call.player,
    question: call.fn.key,
    call: { zome: call.fn.zome, fn: call.fn.name, error },
    view,
    answer: answer && comparable(answer),
    writes: acts(outcome),
    isBehind: view !== "synced",
    commits: { own: 0, all: epoch },
  };
}

export function isRuled(
  kind: ReturnType<typeof judge>[number]["kind"],
  series: Observation[],
  usual: Partial<Parameters<typeof judge>[1]> = {},
): boolean {
  return judge(series, { observations: [], failures: [], ...usual }).some((ruling) => ruling.kind === kind);
}

/** How the call would have gone before that step's writes, and all later ones. */
export function asOf(trial: Trial, call: Call, step: number): Promise<Outcome> {
  return trial.stage.rehearse(
    call,
    lacking(trial, (fact) => fact.step >= step),
  );
}

/** One op of a record is late. Where Holochain reads by action, any op brings the whole record, so all of them are. */
export function lateOp(trial: Trial, player: Name, fact: Fact, given: OpType): { twist: Twist; late: Lateness } {
  const opType = behaviourOf(trial.subject.line).readsByAction ? undefined : given;
  const words = `${fact.operation === "create" ? "" : `${fact.operation} of the `}${typeWords(trial, fact.type)}`;
  return {
    twist: lacking(trial, (one, type) => one === fact && (opType ?? type) === type),
    late: { player, place: trial.stage.records.placeOf(fact), opType, words },
  };
}

function lacking({ stage }: Trial, isLate: IsLate): Twist {
  return { answer: (call) => withheld(call, stage.records, isLate), skips: () => true };
}
