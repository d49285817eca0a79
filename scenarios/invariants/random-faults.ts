import * as chat from "../../fixtures/chatroom/chatroom.js";
import { Random, type Simulation, type SimulationHooks } from "../../packages/backends/simulation/index.js";
import { hashFromBytes, hashToBytes, type ActionHash } from "../../packages/protocol/index.js";
import { dhtSync, pause, runScenario, type ScenarioPlayerApp, type Scenario } from "fermata-holochain";
import type { EventLog } from "../../packages/trace/log.js";
import { allCheckers, type Checker, type Facts } from "./checkers.js";

const TURNS = 16;
/** Longer than a request's time-out and several of gossip's slowest rounds. */
const RECOVERY_MS = 120_000;

/**
 * Has three honest players and a dishonest one use the chatroom under faults that the seed picks, in any order of
 * events, with every checker watching. `tamper` may plant a bug in the conductors.
 */
export async function runRandomFaults(
  seed: number,
  { tamper, events }: { tamper?: (simulation: Simulation) => void; events?: boolean } = {},
): Promise<EventLog | undefined> {
  let log: EventLog | undefined;
  const random = new Random(seed, "random faults");
  let checkers: Checker[] = [];
  const demand = (name: string, problem: string | undefined): void => {
    if (problem) throw new Error(`Broken invariant "${name}": ${problem}.`);
  };
  const hooks: SimulationHooks = {
    afterStep(step, simulation) {
      tamper?.(simulation);
      if (step.type === "message") for (const { name, onMessage } of checkers) demand(name, onMessage?.(step.message));
    },
  };
  const body = async (scenario: Scenario): Promise<void> => {
    log = scenario.backend.log;
    const [mallory, ...players] = await scenario.addPlayersWithSameApp(chat.chatroom, 4);
    const dna = hashFromBytes(chat.dnaOf(mallory), "dna");
    const facts: Facts = { dna, honest: new Map(), acknowledged: new Map(), invalid: new Set() };
    for (const { conductor, agentPubKey } of players) {
      facts.honest.set(conductor.node.id, { dna, agent: hashFromBytes(agentPubKey, "agent") });
    }
    checkers = allCheckers(facts);
    const room = await chat.openRoom([...players, mallory], dhtSync);

    const stage: Stage = { scenario, players, mallory, room, random, facts, undo: [] };
    // Each run has only some kinds of fault, since together they mask each other.
    const faults = FAULTS.filter(() => random.chance(0.6));
    const calls: Promise<unknown>[] = [];
    for (let turn = 0; turn < TURNS; turn++) {
      if (faults.length > 0 && random.chance(0.5)) await pick(random, faults)(stage, pick(random, players));
      if (stage.undo.length > 0 && random.chance(0.3)) await stage.undo.splice(random.below(stage.undo.length), 1)[0]();
      for (let count = 1 + random.below(2); count > 0; count--) calls.push(write(stage, `turn ${turn}`));
      if (random.chance(0.7)) await pause(random.below(300));
    }
    for (const undo of stage.undo) await undo();
    await Promise.all(calls);
    await pause(RECOVERY_MS);
    for (const { name, atEnd } of checkers) demand(name, atEnd?.(scenario.backend as Simulation));
    await dhtSync(players, chat.dnaOf(mallory));
    if (facts.invalid.size > 0) await readAsNewcomer(stage);
  };
  await runScenario(body, true, { backend: "simulation", seed, schedule: "random", hooks, events });
  return log;
}

interface Stage {
  scenario: Scenario;
  players: ScenarioPlayerApp[];
  mallory: ScenarioPlayerApp;
  room: Uint8Array;
  random: Random;
  facts: Facts;
  undo: (() => Promise<unknown>)[];
}

const FAULTS: ((stage: Stage, victim: ScenarioPlayerApp) => unknown)[] = [
  ({ scenario, undo }, victim) => undo.push(scenario.network.partition([victim]).heal),
  ({ scenario, undo, players }, victim) =>
    undo.push(
      scenario.network.partitionOneWay(
        victim,
        players.filter((other) => other !== victim),
      ).heal,
    ),
  ({ scenario, undo, random }) => undo.push(scenario.network.drop({}, { rate: random.below(80) / 100 }).heal),
  ({ scenario, undo }) => undo.push(scenario.network.duplicate({}, { rate: 0.5 }).heal),
  ({ scenario, undo }, victim) =>
    undo.push(scenario.network.delay({ to: victim }, { delayMs: 10, jitterMs: 900 }).heal),
  ({ scenario, undo, random }, victim) => {
    const held = scenario.network.hold({
      to: victim,
      opType: pick(random, ["StoreRecord", "RegisterAgentActivity"] as const),
    });
    undo.push(async () => {
      await held.release(held.list().reverse());
      await (random.chance(0.5) ? held.release() : held.drop());
    });
  },
  async ({ undo }, { conductor }) => {
    await conductor.goOffline();
    undo.push(() => conductor.goOnline());
  },
  async ({ undo, random }, { conductor }) => {
    if (!conductor.node.isRunning) return;
    await (random.chance(0.7) ? conductor.crash() : conductor.shutDown());
    undo.push(() => conductor.startUp());
  },
  async ({ undo, random }, { conductor }) => {
    if (!conductor.node.isRunning) return;
    undo.push(
      (
        await conductor.pause(
          pick(random, ["validation", "integration", "commit", "publishing", "post_commit"] as const),
        )
      ).resume,
    );
  },
  ({ random }, { conductor }) => conductor.setClockOffset(random.below(20_000) - 10_000),
  async ({ mallory, facts }) => {
    await mallory.dishonest.skipValidation();
    facts.invalid.add(hashFromBytes(await chat.writeNote(mallory, ""), "action"));
  },
  async ({ mallory, facts }) => {
    const hash = await mallory.dishonest.forgeAction(
      { entry: { text: "forged" }, entryIndex: 2 },
      { badSignature: true },
    );
    facts.invalid.add(hashFromBytes(hash, "action"));
  },
];

/** A node that holds nothing has to ask for each record, so the checkers see what authorities serve. */
async function readAsNewcomer({ scenario, mallory, facts }: Stage): Promise<void> {
  await mallory.conductor.shutDown();
  const reader = await scenario.addPlayerWithApp({
    ...chat.chatroom,
    options: { networkConfig: { targetArcFactor: 0 } },
  });
  // Until the reader has given mallory up, a get that asks her and finds nothing waits for its time-out.
  await pause(RECOVERY_MS);
  for (const hash of facts.invalid) {
    const note = await chat.getNote(reader, hashToBytes(hash as ActionHash));
    if (note !== null) throw new Error(`Broken invariant "nothing invalid is served as valid": a get found ${hash}.`);
  }
}

/** Calls overlap, and may fail: the head moves, the conductor crashes. What is answered must last. */
async function write({ players, random, room, facts }: Stage, text: string): Promise<void> {
  const [player, peer] = [pick(random, players), pick(random, players)];
  const calls = [
    () => chat.send(player, text, room),
    () => chat.writeNote(player, text),
    () => chat.saveDraft(player, text),
    () => chat.writeNoteAndPing(player, text, peer.agentPubKey),
    () => chat.setTopic(player, room, text),
  ];
  const hash = await pick<() => Promise<Uint8Array | void>>(random, calls)().catch(() => undefined);
  if (hash) facts.acknowledged.set(hashFromBytes(hash, "action"), player.conductor.node.id);
}

function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[random.below(items.length)];
}
