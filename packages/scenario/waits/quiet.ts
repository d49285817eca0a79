import type { Survey } from "../../backends/index.js";
import type { DnaHash } from "../../protocol/index.js";

export function isQuiet(survey: Survey, dna?: DnaHash): boolean {
  return activeNodes(survey, dna).length === 0;
}

/** The nodes with work to do or messages on their way; with a DNA, only those that run it. */
export function activeNodes({ statuses, inFlight }: Survey, dna?: DnaHash): string[] {
  return [...statuses]
    .filter(
      ([node, { isBusy, spaces }]) =>
        (isBusy || inFlight.get(node)) && (!dna || spaces.some((space) => space.dna === dna)),
    )
    .map(([node]) => node);
}
