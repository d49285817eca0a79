import type { Name } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import type { Fact } from "../stage/records.js";
import type { Trial } from "../trial/trial.js";

/** What an input is wanted for. */
export interface Ask {
  trial: Trial;
  fn: Fn;
  player: Name;
  /** The record that the call should be about, so that several calls build on one. */
  focus?: Fact;
}

/** How much more a value counts for having come up together with the focus. */
export function closeness({ focus }: Ask, step: number): number {
  if (!focus) return 1;
  return focus.step === step ? 12 : [...focus.related].some((fact) => fact.step === step) ? 5 : 1;
}
