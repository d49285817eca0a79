import type { Departure } from "../model/deviation.js";
import { BRIEFLY_MS, type Occasion, type Opportunity, type Standing, type Strategy } from "./strategy.js";

/** A run: its parent's choices, and one more that is not the calm one. */
export interface Branch {
  parent: Branch | null;
  position: number;
  choice: number;
  /** How many deviations it has. */
  depth: number;
  /** Which of the calm run's branches it comes from. Shards divide the work by this. */
  root: number;
}

export const CALM_BRANCH: Branch = { parent: null, position: -1, choice: 0, depth: 0, root: -1 };

const [BRIEFLY, END, LINGER] = [0, 1, 2];

/**
 * Follows one branch, and notes the branches that lead off it. It leaves out what cannot matter: redundant
 * opportunities, an end where nothing has noticed the delay since the last possible one, a longer wait where the
 * scenario did not wait, and everything after a delay that nothing noticed, which is a run with fewer deviations.
 */
export class ExhaustiveStrategy implements Strategy {
  readonly branches: Branch[] = [];
  readonly #choices = new Map<number, number>();
  readonly #observed = new Map<Standing, number>();
  readonly #couldLinger = new Map<Standing, number>();
  #position = -1;
  #isRepeat = false;

  constructor(
    private readonly branch: Branch,
    private readonly maxDepth: number,
  ) {
    for (let at: Branch | null = branch; at; at = at.parent) this.#choices.set(at.position, at.choice);
  }

  depart({ options, isRedundant }: Opportunity): Departure | undefined {
    if (isRedundant) return undefined;
    const position = ++this.#position;
    if (this.branch.depth < this.maxDepth) options.forEach((_, index) => this.#fork(position, index + 1, 1));
    return options[(this.#choices.get(position) ?? 0) - 1];
  }

  decide(standing: Standing, { point, isNew, leftMs }: Occasion): "end" | number {
    const position = ++this.#position;
    if (!isNew && standing.observations > (this.#observed.get(standing) ?? 0)) this.#fork(position, END, 0);
    this.#observed.set(standing, standing.observations);
    const choice = this.#choices.get(position) ?? BRIEFLY;
    const isSyncing = point.when === "before" && point.moment.startsWith("dhtSync");
    if (choice === BRIEFLY && !isSyncing) this.#couldLinger.set(standing, position);
    else this.#couldLinger.delete(standing);
    return choice === END ? "end" : BRIEFLY_MS + (choice === LINGER ? leftMs : 0);
  }

  ended(standing: Standing, how: "decided" | "expired"): void {
    const position = this.#couldLinger.get(standing);
    if (how === "expired" && position !== undefined) this.#fork(position, LINGER, 0);
    this.#isRepeat ||= standing.observations === 0;
  }

  #fork(position: number, choice: number, deviations: number): void {
    const { branch } = this;
    if (position <= branch.position || this.#isRepeat) return;
    const root = branch.depth === 0 ? this.branches.length : branch.root;
    this.branches.push({ parent: branch, position, choice, depth: branch.depth + deviations, root });
  }
}
