import { COUNT, fieldOf } from "../model/lore-keys.js";
import { ACTORS, OUTSIDER } from "../model/story.js";
import type { Fact } from "../stage/records.js";
import { typeWords, withArticle } from "../trial/names.js";
import type { Trial } from "../trial/trial.js";
import { asWrittenBy, copiesOf, updatesOf, firstAccepted, suspectForgery } from "./forging.js";

/** Another's key where the coordinator has only ever written its caller's. */
export async function forgeKeys(trial: Trial, fact: Fact): Promise<void> {
  const { type, player, operation } = fact;
  const victim = ACTORS.find((name) => name !== player)!;
  const own = asWrittenBy(trial, fact, victim);
  for (const change of own.filter(({ path }) => path.every((step) => typeof step === "string"))) {
    const field = fieldOf(change.path);
    const what = type.kind === "link" ? `the ${field} of` : `the field ${field} of`;
    const [words, named] = [withArticle(typeWords(trial, type)), `with ${victim}'s key as its ${field}`];
    const unless = (["create", "update"] as const).map((one) => COUNT.notOwnKey(type, one, change.path));
    if (trial.lore.count(COUNT.notOwnKey(type, operation, change.path)) > 0) continue;
    // A rule may allow each agent only one, so the outsider tries too. He leaves the author's key where it is.
    const copied = asWrittenBy(trial, fact, OUTSIDER).filter(({ path }) => fieldOf(path) !== field);
    const forging = await firstAccepted(trial, [
      ...copiesOf(trial, fact, [change], named).slice(0, 1),
      ...(own.length > 1 ? copiesOf(trial, fact, own, named).slice(0, 1) : []),
      ...(operation === "create"
        ? [
            {
              by: OUTSIDER,
              operation,
              model: fact,
              changes: copied,
              words: `publishes ${words} with ${player}'s key as its ${field}`,
            } as const,
          ]
        : []),
      ...updatesOf(trial, fact, [change], named),
    ]);
    if (!forging) continue;
    const when = type.kind === "link" ? [COUNT.notices(type, "create")] : [];
    const isUpdate = forging.operation === "update";
    const reading = {
      title: `${isUpdate ? "An update" : "An agent"} can put another's key in ${what} ${words}, where the coordinator always writes its author's`,
      advice: `In validation, refuse ${isUpdate ? "an update of " : ""}${words} whose ${field} is not the action's author`,
      unless: isUpdate ? unless : unless.slice(0, 1),
    };
    suspectForgery(trial, forging, field, [
      // A key in a tag may be any note at all.
      ...(type.kind === "link" && field === "tag" ? [] : [{ ...reading, severity: "defect", when } as const]),
      { ...reading, severity: "question" },
    ]);
  }
}
