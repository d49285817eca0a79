import type { Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";
import { Sequence } from "./generator.js";

const SEQUENCE_COUNT = 200;
const SEQUENCES_A_CASE = 10;
const ROUNDS = 3;
const AGENTS = 3;

/** The sequences of a case touch nothing of each other's, so they take turns and share each wait for the DHT. */
async function play(t: Trial, firstSeed: number): Promise<void> {
  const agents = await t.together(AGENTS);
  const sequences = Array.from({ length: SEQUENCES_A_CASE }, (_, index) => new Sequence(firstSeed + index, agents));
  for (let round = 0; round < ROUNDS; round++) {
    for (const sequence of sequences) await sequence.write();
    await t.settle();
    for (const sequence of sequences) await sequence.read();
  }
  for (const { seed, transcript } of sequences) await t.note(`seed ${seed}`, transcript);
}

export const sequences: Topic = Object.fromEntries(
  Array.from({ length: SEQUENCE_COUNT / SEQUENCES_A_CASE }, (_, index) => {
    const first = index * SEQUENCES_A_CASE + 1;
    return [`seeds ${first} to ${first + SEQUENCES_A_CASE - 1}`, (t: Trial) => play(t, first)];
  }),
);
