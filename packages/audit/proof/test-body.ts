import { OUTSIDER, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import type { Check } from "../model/suspicion.js";
import { CheckWriter } from "./check-writer.js";
import { indented, Script } from "./script.js";

/** A story, and what is asserted at its end. */
export interface Case {
  story: Step[];
  check: Check;
}

export interface TestBody {
  /** The statements of an asynchronous function. */
  lines: string[];
  sentences: string[];
}

/** Whether a check is only worth something if the same test passes without the disturbance. */
export function hasControl(check: Check): boolean {
  return "late" in check ? check.late !== undefined : check.type === "order" || check.type === "disagreement";
}

/** With `isControl`, nothing is late or rigged, and only one agent acts where two did. */
export function testBody(subject: Subject, { story, check }: Case, isControl = false): TestBody {
  const cheat = check.type === "forgery" ? check.forgery.by : check.type === "open call" ? OUTSIDER : undefined;
  const isOnlyCheat = story.every(
    ({ id, player }) => player !== cheat || (check.type === "open call" && id === check.step),
  );
  const script = new Script(subject, isOnlyCheat ? cheat : undefined);
  const writer = new CheckWriter(script, subject, story, isControl);
  (writer[check.type] as (check: Check) => void).call(writer, check);
  const scenario = [
    "await runScenario(async (scenario) => {",
    ...indented([...script.opening, "", ...script.lines]),
    "}, true, options);",
  ];
  if (check.type !== "conflict") return { lines: scenario, sentences: script.sentences };
  const lines = [
    "async function secondCall(hasSeen) {",
    ...indented(["let outcome;", ...scenario, "return outcome;"]),
    "}",
    "const [whenSeen, whenUnseen] = [await secondCall(true), await secondCall(false)];",
    'assert.notDeepEqual([whenSeen, whenUnseen], ["is refused", "succeeds"], "The rule is kept only if data is on time.");',
  ];
  return { lines, sentences: script.sentences };
}
