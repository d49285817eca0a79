import { crashWords, isInValidation, isRunaway } from "../model/failures.js";
import type { Step } from "../model/story.js";
import type { Operation, RecordType } from "../model/subject.js";
import type { Reading, Suspicion } from "../model/suspicion.js";
import { LARGE } from "../model/values.js";
import type { Outcome } from "../stage/outcome.js";
import { entryTypeName, typeWords, withArticle } from "./names.js";
import { suspect, type Trial } from "./trial.js";

export function suspectCrash(trial: Trial, outcome: Outcome, step: Step = trial.stage.draft(outcome)): void {
  const { call, error, judged } = outcome;
  const { fn, oddities } = call;
  const check = { type: "crash", step: step.id } as const;
  if (judged && isInValidation(error))
    return suspect(
      trial,
      { ...validatorCrash(trial, judged.type, judged.operation, outcome), functions: [fn.name], check },
      [step],
    );
  // A huge number can make a sound function work for long.
  const mayEnd = isRunaway(error) && oddities.some(({ words }) => Number(/\d+$/.exec(words)?.[0]) >= LARGE / 1000);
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
