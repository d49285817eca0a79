import { createHash } from "node:crypto";

/** Gives a whole number below `sides`. */
export type Dice = (sides: number) => number;

/** The seed fixes what each scenario does. Where a kill lands still depends on the machine. */
export function diceOf(seed: number, stream: string | number): Dice {
  let throws = 0;
  return (sides) => createHash("sha256").update(`${seed} ${stream} ${throws++}`).digest().readUInt32BE() % sides;
}
