import { Random, type Simulation } from "../../backends/index.js";
import type { Hold, Scenario } from "../../scenario/index.js";
import type { Commit, History } from "../history/history.js";
import type { Lag } from "../model/lag.js";
import type { Circumstances } from "./examiner.js";

/** A larger commit arrives in this many batches. */
const MOST_STEPS = 40;
/** The commits that follow these arrive all at once. */
const MOST_COMMITS = 12;
/** Validation sleeps for up to 10 s when a dependency is missing. */
const SETTLING = { stepMs: 1000, steps: 15 };

/** Keeps published and gossiped ops from the players of a lag. They can still fetch what they ask for by its hash. */
export class Backlog {
  readonly #hold: Hold;
  /** For each player: the ops that are held, those that have been let go, and the commits that have come in full. */
  readonly #players: Map<string, { held: Set<string>; released: Set<string>; arrived: Set<Commit> }>;

  /** @param since Where in the log the commits begin that are kept back. */
  constructor(
    private readonly scenario: Scenario,
    private readonly history: History,
    private readonly lag: Lag,
    private readonly since: number,
  ) {
    this.#players = new Map(
      lag.players.map((name) => [name, { held: new Set(), released: new Set(), arrived: new Set() }]),
    );
    this.#hold = scenario.network.hold({
      kind: ["publish", "gossip"],
      where: ({ to, op }) => {
        const player = this.#players.get(to);
        history.update();
        const commit = op && history.ops.get(op.hash)?.record.commit;
        if (!player || !op || !commit || commit.index < this.since || player.released.has(op.hash)) return false;
        player.held.add(op.hash);
        return true;
      },
    });
  }

  isBehind(player: string): boolean {
    return (this.#players.get(player)?.held.size ?? 0) > 0;
  }

  hasArrived(player: string, commit: Commit): boolean {
    const { arrived } = this.#players.get(player) ?? {};
    return !arrived || commit.node === player || commit.index < this.since || arrived.has(commit);
  }

  /** Lets everything through, one player after another, with a look at that player before and after each op. */
  async drain(look: (player: string, circumstances: Circumstances) => Promise<void>): Promise<void> {
    const random = new Random(this.lag.seed, "lag");
    for (const [player, { held, released, arrived }] of this.#players) {
      const batches = this.#batchesOf(held);
      let isWhole = await this.#settle(player);
      if (isWhole && batches.length > 0) await look(player, { view: "whole", isBehind: true });
      for (const { commits, ops } of batches) {
        const partly = {
          view: isWhole && commits.length === 1 ? "torn" : "scattered",
          arriving: commits[0].call?.root.fn,
        } as const;
        const queue = random.shuffled(ops);
        for (const size = Math.ceil(ops.length / MOST_STEPS); queue.length > 0;) {
          const hash = queue.splice(0, size);
          for (const op of hash) {
            released.add(op);
            held.delete(op);
          }
          await this.#hold.release({ hash, where: ({ to }) => to === player });
          if (queue.length > 0) await look(player, { ...partly, isBehind: true });
        }
        isWhole = await this.#settle(player);
        if (!isWhole) continue;
        for (const commit of commits) arrived.add(commit);
        await look(player, { view: "whole", isBehind: held.size > 0 });
      }
    }
    await this.#hold.release();
  }

  #batchesOf(held: Set<string>): { commits: Commit[]; ops: string[] }[] {
    const opsOf = ({ records }: Commit): string[] =>
      records.flatMap(({ ops }) => ops.map(({ hash }) => hash)).filter((op) => held.has(op));
    const commits = this.history.commits.filter((commit) => opsOf(commit).length > 0).slice(0, MOST_COMMITS);
    const groups = this.lag.isInOrder ? commits.map((commit) => [commit]) : commits.length > 0 ? [commits] : [];
    return groups.map((group) => ({ commits: group, ops: group.flatMap(opsOf) }));
  }

  /** Waits until the player has validated all that it has. False if something stays in limbo. */
  async #settle(player: string): Promise<boolean> {
    const simulation = this.scenario.backend as Simulation;
    for (let step = 0; step < SETTLING.steps; step++) {
      await simulation.delivered();
      const status = simulation.nodes.find(({ id }) => id === player)?.conductor?.status();
      if (!status || status.spaces.every(({ limbo }) => limbo === 0)) return status !== undefined;
      await this.scenario.clock.sleep(SETTLING.stepMs);
    }
    return false;
  }
}
