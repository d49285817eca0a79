import { CHANCES, type Chance, type ChanceAnswer } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";
import type { Scheduler } from "./scheduler.js";

/** An answer that is given in place of the schedule's. */
export interface Rig {
  chance: Chance;
  answer: ChanceAnswer;
  /** Without it, on every node. */
  node?: NodeId;
  /** Only at this draw from now on, counting from 1. Without it, at every one. */
  nth?: number;
}

/** Answers the conductors' questions of chance: as a rig says, or else as the schedule does. */
export class Dice {
  /** Told just before each draw, so a rig that it adds applies to that draw already. */
  onDraw?: (node: NodeId, chance: Chance) => void;
  readonly #drawsSeen = new Map<Rig, number>();
  /** It stands for the order of the hashes, so one answer holds for all nodes and the whole run. */
  #storedOrder?: ChanceAnswer;

  constructor(private readonly scheduler: Pick<Scheduler, "choose">) {}

  /** Returns a function that takes it away. */
  rig(rig: Rig): () => void {
    this.#drawsSeen.set(rig, 0);
    if (rig.chance === "stored order") this.#storedOrder = undefined;
    return () => {
      if (this.#drawsSeen.delete(rig) && rig.chance === "stored order") this.#storedOrder = undefined;
    };
  }

  draw<Name extends Chance>(node: NodeId, chance: Name): ChanceAnswer<Name> {
    const answer =
      chance === "stored order" ? (this.#storedOrder ??= this.#roll(node, chance)) : this.#roll(node, chance);
    return answer as ChanceAnswer<Name>;
  }

  #roll(node: NodeId, chance: Chance): ChanceAnswer {
    this.onDraw?.(node, chance);
    let rigged: ChanceAnswer | undefined;
    for (const [rig, seen] of this.#drawsSeen) {
      if (rig.chance !== chance || (rig.node ?? node) !== node) continue;
      this.#drawsSeen.set(rig, seen + 1);
      if ((rig.nth ?? seen + 1) === seen + 1) rigged = rig.answer;
    }
    const answers = CHANCES[chance];
    return rigged ?? answers[this.scheduler.choose({ type: "luck", label: chance, count: answers.length })];
  }
}
