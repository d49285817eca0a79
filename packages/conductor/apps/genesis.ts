import type { AgentKey, CellId, DnaDef, DnaHash } from "../../protocol/index.js";
import type { Conductor } from "../conductor.js";
import { debugWorkflowError } from "../wording/error-debug.js";
import { GenesisError, holochainText, messageOf } from "../errors.js";
import { AppError, debugCell } from "./errors.js";
import { quote } from "../wording/names.js";

export interface NewCell {
  role: string;
  dna: DnaDef;
  dnaHash: DnaHash;
  membraneProof: Uint8Array | null;
  initProperties: Uint8Array | null;
}

/** Creates those of the cells that do not exist yet. If one fails, none is kept, unless `keepsPartial`. */
export async function runGenesis(
  conductor: Conductor,
  agent: AgentKey,
  cells: NewCell[],
  keepsPartial = false,
): Promise<void> {
  const created: CellId[] = [];
  const failures: Failure[] = [];
  for (const { role, dna, dnaHash, membraneProof, initProperties } of cells) {
    const cell = { dna: dnaHash, agent };
    if (conductor.cell(cell)) continue;
    try {
      created.push(await conductor.createCell({ dna, agent, membraneProof, initProperties }));
    } catch (error) {
      failures.push({ role, cell, error });
    }
  }
  if (failures.length === 0) return;
  if (!keepsPartial) for (const cell of created) conductor.removeCell(cell);
  throw genesisFailed(failures);
}

interface Failure {
  role: string;
  cell: CellId;
  error: unknown;
}

function genesisFailed(failures: Failure[]): AppError {
  const errors = failures.map(({ cell, error }) => {
    const cause =
      error instanceof GenesisError
        ? `GenesisFailure(${quote(error.reason)})`
        : debugWorkflowError(holochainText(error));
    return `(${debugCell(cell)}, ConductorApiError(WorkflowError(${cause})))`;
  });
  const help = failures.map(
    ({ role, error }) =>
      `Genesis of role ${quote(role)} failed: ${error instanceof GenesisError ? error.reason : messageOf(error)}`,
  );
  return new AppError(
    `GenesisFailed { errors: [${errors.join(", ")}] }`,
    `Failed to run genesis on the following cells in the app: [${errors.join(", ")}]`,
    help.join("\n"),
  );
}
