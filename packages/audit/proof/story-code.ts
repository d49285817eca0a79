import { behaviourOf } from "../../protocol/index.js";
import { stringLiteral } from "../../shapes/index.js";
import { SET_UP, type RecordPlace, type Source, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import type { Lateness } from "../model/suspicion.js";
import { objectCode, type Script } from "./script.js";

/** What is held when data is late. A player can still fetch what it asks for by its hash, as on Holochain. */
export const DATA = 'kind: ["publish", "gossip"]';

export interface Telling {
  /** Records that the statements after the story need. */
  places?: RecordPlace[];
  /** Steps whose results they need. */
  results?: number[];
  late?: Lateness;
  /** Writes a step in place of the usual statement, and gives true. */
  special?(step: Step): boolean;
}

/** Writes a story's calls, with a sync wherever one player goes on from another's writes. */
export function tell(
  script: Script,
  subject: Subject,
  story: Step[],
  { places = [], results = [], late, special }: Telling,
): void {
  const sources = [
    ...story.flatMap(({ slots }) => slots.map(({ source }) => source)),
    ...[...places, ...(late ? [late.place] : [])].map((place): Source => ({
      of: "record",
      step: place.step,
      place,
      path: [],
    })),
  ];
  const from = (id: number): Source[] => sources.filter((source) => "step" in source && source.step === id);
  script.fetch(from(SET_UP));
  for (const [index, step] of story.entries()) {
    const { id, player, pauseMs } = step;
    const isBlind = step.blindTo !== undefined && step.blindTo === story[index - 1]?.id;
    const isUnseen = story[index + 1]?.blindTo === id;
    const beginsLateness = late?.place.step === id;
    if (!isBlind) script.sync(isUnseen || beginsLateness ? undefined : player);
    if (pauseMs) {
      script.write(`await scenario.clock.advance(${pauseMs / 60_000} * 60_000);`);
      script.say(`${pauseMs / 60_000} minutes pass`);
    }
    if (isUnseen)
      script.write(`const ${script.declare(`result -${id}`, "apart")} = scenario.network.hold({ ${DATA} });`);
    if (beginsLateness)
      script.write(`const everything = scenario.network.hold({ to: ${script.name(late.player)}, ${DATA} });`);
    const wasHolding = script.isHolding;
    script.isHolding ||= isUnseen || isBlind || beginsLateness;

    if (!special?.(step)) {
      const isUsed = results.includes(id) || from(id).some(({ of }) => of === "result");
      const call = `await ${script.call(step)}${step.mayFail ? ".catch(() => {})" : ""};`;
      script.write(isUsed ? `const ${script.declare(`result ${id}`, step.fn.name)} = ${call}` : call);
      script.sayCall(step, isBlind ? ", before the last call's writes have arrived" : "");
    }
    script.wrote(player, step.effect);
    script.fetch(from(id));
    if (isBlind) script.write(`await ${script.result(-step.blindTo!)}.release();`);
    if (isBlind) script.wrote(player, "echoes");
    script.isHolding = wasHolding || beginsLateness;
    if (beginsLateness) holdOne(script, subject, late);
  }
}

function holdOne(script: Script, { line }: Subject, { player, place, opType, words }: Lateness): void {
  const hold = (...fields: string[]): string =>
    `scenario.network.hold(${objectCode([`to: ${script.name(player)}`, DATA, ...fields], 24)});`;
  script.write(
    hold(
      ...(opType ? [`opType: ${stringLiteral(opType)}`] : []),
      `where: ({ op }) => op?.actionHash === ${script.record(place)}?.hash`,
    ),
    // The next action of the chain would make the player fetch this one.
    ...(behaviourOf(line).readsByAction ? [hold('opType: "RegisterAgentActivity"')] : []),
    "await everything.release();",
  );
  script.wrote(player, "echoes");
  script.say(
    `All of that reaches ${script.name(player)}, except ${opType ? `the ${opType} op of ` : ""}the ${words}`,
    true,
  );
}
