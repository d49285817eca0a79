import { leavesOf } from "../../shapes/index.js";
import { crashWords, isInValidation, isRunaway } from "../model/failures.js";
import { fieldOf } from "../model/lore-keys.js";
import type { Oddity, Step } from "../model/story.js";
import type { Operation, RecordType } from "../model/subject.js";
import type { Reading, Suspicion } from "../model/suspicion.js";
import type { Call, Outcome } from "../stage/outcome.js";
import { entryTypeName, typeWords, withArticle } from "./names.js";
import { suspect, type Trial } from "./trial.js";

/** A sound function that repeats its work this often can reach an audit's limits, which are far below Holochain's. */
const MANY_TIMES = 1000;

export function suspectCrash(trial: Trial, outcome: Outcome, given: Step = trial.stage.draft(outcome)): void {
  const { call, error, judged } = outcome;
  const { fn, oddities } = call;
  const check = { type: "crash", step: given.id } as const;
  const step = { ...given, oddities: [...oddities, ...nothingsIn(call)] };
  if (judged && isInValidation(error))
    return suspect(
      trial,
      { ...validatorCrash(trial, judged.type, judged.operation, outcome), functions: [fn.name], check },
      [step],
    );
  const mayEnd = isRunaway(error) && oddities.some(({ words }) => Number(/\d+$/.exec(words)?.[0]) >= MANY_TIMES);
  const reading: Reading = {
    severity: mayEnd ? "question" : "defect",
    title: `${fn.name} ${mayEnd ? "does more work than one call may" : crashWords(error)}`,
    advice: isRunaway(error)
      ? "Bound the loop or the allocation, and refuse input that would exceed the bound"
      : "Check the value and return an error, in place of unwrapping, indexing, slicing or dividing unchecked",
  };
  suspect(
    trial,
    {
      id: `panic:${fn.key}`,
      kind: "panic",
      role: fn.role,
      zome: fn.zome,
      entryType: null,
      functions: [fn.name],
      trap: trial.lore.uncovered(outcome.ran),
      isRunaway: isRunaway(error),
      readings: [reading],
      check,
    },
    [step],
  );
}

/** A zero or an empty text may have come about by chance. Shrinking tells whether the crash needs it. */
function nothingsIn({ input, oddities }: Call): Oddity[] {
  return leavesOf(input)
    .filter(
      ({ value, path }) => (value === 0 || value === "") && !oddities.some((one) => one.path.join() === path.join()),
    )
    .map(({ value, path }) => ({
      path,
      plain: value === 0 ? 1 : "text1000",
      words: `${fieldOf(path) || "the input"} is ${value === 0 ? 0 : "empty"}`,
    }));
}

export function validatorCrash(
  trial: Trial,
  type: RecordType,
  operation: Operation,
  { error, ran }: Pick<Outcome, "error" | "ran">,
  circumstance = "",
): Omit<Suspicion, "story" | "check"> {
  const words = withArticle(typeWords(trial, type));
  const what = operation === "create" ? words : `${withArticle(operation)} of ${words}`;
  return {
    id: `panic:${type.key}:${operation}`,
    kind: "panic",
    role: type.role,
    zome: type.zome,
    entryType: entryTypeName(type),
    functions: [],
    writersOf: type.key,
    isRunaway: isRunaway(error),
    trap: trial.lore.uncovered(ran),
    readings: [
      {
        severity: "defect",
        title: `The validation of ${what} ${crashWords(error)}${circumstance}`,
        advice:
          "Return Invalid for such a value, since a validator that crashes gives no verdict and peers keep the op for ever",
      },
    ],
  };
}
