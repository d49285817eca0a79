import type { CellId } from "../../protocol/index.js";
import { ConductorError } from "../base/errors.js";
import { quote } from "../wording/names.js";

/** Holochain words a refusal in two ways: a client is shown Rust's debug form, and a zome the display form. */
export class AppError extends ConductorError {
  override name = "AppError";

  constructor(
    readonly debug: string,
    readonly display: string = debug,
    help?: string,
  ) {
    super(`Conductor returned an error while using a ConductorApi: ${debug}`, help);
  }
}

export function debugCell({ dna, agent }: CellId): string {
  return `CellId(DnaHash(${dna}), AgentPubKey(${agent}))`;
}

export function displayCell({ dna, agent }: CellId): string {
  return `Cell(${dna}, ${agent})`;
}

export function cellMissing(cell: CellId): AppError {
  return new AppError(
    `CellMissing(${debugCell(cell)})`,
    `Cell was referenced, but is missing from the conductor. CellId: ${debugCell(cell)}`,
    "No app on this conductor has that cell. Is it another player's?",
  );
}

export function otherError(text: string, help = ""): AppError {
  return new AppError(`Other(${quote(text)})`, `Other: ${text}`, help);
}
