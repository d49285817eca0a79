import { strictEqual } from "node:assert";
import type { ActionHash } from "@holochain/client";
import { chatroom, dnaOf, getNote, saveDraft, writeNote } from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario, type ScenarioPlayerApp, type Scenario } from "../../packages/index.js";
import type { Dice } from "./dice.js";
import type { Killer } from "./killer.js";
import { Supervisor } from "./supervisor.js";

interface Settings {
  dice: Dice;
  killer: Killer;
  hasKills: boolean;
  mayKeepFiles: boolean;
}

interface Write {
  author: ScenarioPlayerApp;
  hash: ActionHash;
  text: string;
  /** Only the author's own store can give it back. */
  isPrivate: boolean;
}

const ON_PURPOSE = new Error("This scenario fails on purpose.");
/** About every second scenario sets off a kill. */
const STEPS_PER_KILL = 12;

/** Players write, sync and read everything back. Resolves to the number of acknowledged writes. */
export async function wearScenario(settings: Settings): Promise<number> {
  const { dice, killer, hasKills, mayKeepFiles } = settings;
  const kills: Promise<void>[] = [];
  let writeCount = 0;
  const body = async (scenario: Scenario): Promise<void> => {
    const supervisor = new Supervisor(scenario);
    killer.listeners.add(supervisor.onKill);
    const mayKill = (): void => void (dice(STEPS_PER_KILL) === 0 && hasKills && kills.push(killer.killOneSoon()));
    try {
      writeCount = await play(scenario, dice, (work) => supervisor.step(work), mayKill);
    } finally {
      killer.listeners.delete(supervisor.onKill);
    }
    mayKill();
    if (dice(10) === 0) throw ON_PURPOSE;
  };
  try {
    await runScenario(body, !(mayKeepFiles && dice(10) === 0), { backend: "processes", seed: dice(2 ** 31) });
  } catch (error) {
    if (error !== ON_PURPOSE) throw error;
  } finally {
    await Promise.all(kills);
  }
  return writeCount;
}

async function play(scenario: Scenario, dice: Dice, step: Supervisor["step"], mayKill: () => void): Promise<number> {
  const playerCount = dice(4) === 0 ? 3 : 2;
  mayKill();
  const players = await step(() => scenario.addPlayersWithSameApp(chatroom, playerCount));
  const [alice, bob] = players;

  mayKill();
  const split = dice(4) === 0 ? scenario.network.partition([alice], [bob]) : undefined;
  const writes: Write[] = [];
  const writeAs = async (author: ScenarioPlayerApp): Promise<void> => {
    for (const isPrivate of [false, true, false, true]) {
      const text = `${author.conductor.name} ${dice(2 ** 31)}`;
      const hash = await step(() => (isPrivate ? saveDraft : writeNote)(author, text));
      writes.push({ author, hash, text, isPrivate });
    }
  };
  await Promise.all(players.map(writeAs));

  mayKill();
  if (dice(4) === 0) await step(() => bob.conductor.shutDown().then(() => bob.conductor.startUp()));
  await split?.heal();
  mayKill();
  await step(() => dhtSync(players, dnaOf(alice)));

  mayKill();
  for (const { author, hash, text, isPrivate } of writes) {
    for (const reader of isPrivate ? [author] : players) {
      const read = await step(() => getNote(reader, hash));
      strictEqual(read, text, `${reader.conductor.name} has lost the acknowledged write "${text}".`);
    }
  }
  return writes.length;
}
