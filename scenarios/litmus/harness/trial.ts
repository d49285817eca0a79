import * as p from "../../../fixtures/probe/probe.js";
import { Random } from "../../../packages/backends/index.js";
import type { ScenarioPlayerApp as PlayerApp } from "../../../packages/index.js";
import { PATIENCE_MS, type Role, type Stage } from "./stage.js";

export type Hash = Uint8Array;

/** A player, as a program sees it. */
export interface Actor {
  key: Hash;
  /** Makes one zome call. */
  run<Result = Hash>(script: p.Script): Promise<Result>;
  /** What `say` has signalled in this trial so far. */
  heard(): unknown[];
  /** The same, once there is that much. */
  hear(count: number): Promise<unknown[]>;
}

/** One run of one program. */
export interface Trial extends Record<Role, Actor> {
  /** Content that no other trial has. */
  text(label: string): string;
  /** An address for links that no other trial uses. */
  base: p.Script;
  /** Emits a signal that only this trial hears. */
  say(word: p.Script): p.Script;
  /** Installs the app for Dave, and waits for nothing more. */
  join(): Promise<Actor>;
  /** Waits until everyone with an arc holds everything. */
  settle(): Promise<void>;
  /** Asks until the answer is neither false nor null. */
  until<Value>(ask: () => Value | Promise<Value>): Promise<Exclude<Value, false | null | undefined>>;
  pause(durationMs: number): Promise<void>;
  /** Pauses for a random time, so that what follows meets data at each stage of its way. */
  dawdle(longestMs: number): Promise<void>;
  /** How many milliseconds the work takes. */
  time(work: () => Promise<unknown>): Promise<number>;
}

export function trialOn(stage: Stage, number: number): Trial {
  const { scenario } = stage;
  const id = `${scenario.seed}.${number}`;
  const random = new Random(scenario.seed, `trial ${number}`);
  const until: Trial["until"] = (ask) => scenario.eventually(ask, { timeoutMs: PATIENCE_MS });
  const actorOf = (player: PlayerApp): Actor => {
    const heard = (): unknown[] =>
      player.signals.received.filter(({ payload }) => payload[0] === id).map(({ payload }) => payload[1]);
    return {
      key: player.agentPubKey,
      run: (script) => p.run(player, script),
      heard,
      async hear(count) {
        await player.signals.take(count, ({ payload }) => payload[0] === id, PATIENCE_MS);
        return heard();
      },
    };
  };
  const actors = Object.fromEntries([...stage.players].map(([role, player]) => [role, actorOf(player)]));
  return {
    ...(actors as Record<Role, Actor>),
    text: (label) => `${label} ${id}`,
    base: p.entryHash(`base ${id}`),
    say: (word) => p.emitSignal([id, word]),
    join: async () => actorOf(await stage.install("dave")),
    settle: () => stage.settle(),
    until,
    pause: (durationMs) => scenario.clock.sleep(durationMs),
    dawdle: (longestMs) => scenario.clock.sleep(random.below(longestMs)),
    async time(work) {
      const startMs = scenario.clock.now();
      await work();
      return scenario.clock.now() - startMs;
    },
  };
}
