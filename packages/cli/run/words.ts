// How faults are written on the command line and at the prompt.

export const MAX_DELAY_MS = 3_600_000;

export function rateIn(text: string): number {
  const [, number, percent] = /^(\d*\.?\d+)(%?)$/.exec(text) ?? [];
  const rate = Number(number) / (percent ? 100 : 1);
  if (rate <= 1) return rate;
  throw new Error("Give a rate from 0 to 1, or from 0% to 100%.");
}

export function sidesIn(text: string): string[][] {
  const sides = text.split("/").map((side) => side.split(/[\s,]+/).filter(Boolean));
  if (sides.every((side) => side.length > 0)) return sides;
  throw new Error("Give the players of each side, with a slash between sides: alice/bob,carol.");
}
