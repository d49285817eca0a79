import { Simulation, UnsupportedError } from "../../backends/index.js";
import { CHANCES, type Chance, type ChanceAnswer } from "../../conductor/index.js";
import { shown } from "../input/checks.js";
import type { Fault } from "../world/fault-ledger.js";
import type { World } from "../world/world.js";
import { nodesOf, type NamedParty } from "./parties.js";

/** Narrows where and when `scenario.rig` applies. */
export interface RigOptions {
  /** Whose conductor it applies to; everyone's by default. A name may be that of a player who is added later. */
  player?: NamedParty;
  /** Only the nth time that it is drawn from now on, counting from 1. Every time by default. */
  nth?: number;
}

export function rig(world: World, chance: Chance, answer: ChanceAnswer, options: RigOptions = {}): Fault {
  const { backend } = world;
  assertOneOf("What is left to chance", chance, Object.keys(CHANCES));
  assertOneOf(`The answer to "${chance}"`, answer, CHANCES[chance]);
  for (const name of Object.keys(options)) assertOneOf("An option of rig", name, ["player", "nth"]);
  const { player, nth } = options;
  if (nth !== undefined && !(Number.isInteger(nth) && nth >= 1))
    throw new TypeError(`\`nth\` must be a whole number, 1 or more, but it is ${shown(nth)}.`);
  if (chance === "stored order" && (player ?? nth) !== undefined)
    throw new TypeError('The "stored order" is the same at every read and on every node, so it takes no options.');
  if (!(backend instanceof Simulation)) throw new UnsupportedError(backend.name, "rig chance", "simulation");

  const nodeOf = (party: NamedParty): string => nodesOf(backend, party, "The player of a rig")[0];
  // A misspelt name would otherwise rig nothing, and the test would pass.
  if (typeof player === "string") world.finalChecks.push(() => nodeOf(player));
  const node = typeof player === "object" ? nodeOf(player) : player;
  const remove = backend.dice.rig({ chance, answer, node, nth });
  return { heal: async () => remove() };
}

function assertOneOf(role: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw new TypeError(`${role} must be one of "${choices.join('", "')}", but it is ${shown(value)}.`);
}
