import { hashFromBytes } from "../../protocol/index.js";
import { placesIn, sampleHash } from "../../shapes/index.js";
import type { Ask } from "../inputs/ask.js";
import { edgesOf } from "../inputs/edges.js";
import { fieldOf } from "../model/lore-keys.js";
import { hashIn } from "../model/values.js";
import type { Fact } from "../stage/records.js";
import { isDue } from "../trial/trial.js";
import { copiesOf, tryForging } from "./forging.js";

const LINK_EDGES = [
  { words: "is empty", change: { path: ["tag"], value: new Uint8Array() } },
  { words: "is one byte", change: { path: ["tag"], value: Uint8Array.of(97) } },
  { words: "is no UTF-8", change: { path: ["tag"], value: new Uint8Array(8).fill(255) } },
  ...["base", "target"].map((end) => ({
    words: "is an external hash",
    change: { path: [end], value: hashFromBytes(sampleHash("external")) },
  })),
];

/** Values that no coordinator would write reach a validator all the same, and must not crash it. */
export async function forgeOddities(ask: Ask, fact: Fact): Promise<void> {
  const { trial } = ask;
  const { type, content, operation } = fact;
  const changes =
    type.kind === "link"
      ? LINK_EDGES
      : placesIn(type.shape ?? { kind: "null" }, content).flatMap((place) =>
          edgesOf(ask, place)
            .filter(({ value }) => value !== undefined && (!hashIn(value) || !trial.stage.known.has(value)))
            .map(({ words, value }) => ({ words, change: { path: place.path, value } })),
        );
  for (const { words, change } of changes) {
    const named = `whose ${fieldOf(change.path) || "content"} ${words}`;
    if (!isDue(trial, `odd ${type.key} ${operation} ${named}`, 1)) continue;
    await tryForging(trial, copiesOf(trial, fact, [change], named)[0], ` ${named.replace("whose", "when its")}`);
  }
}
