import type { AgentKey, CellId, DnaDef, DnaHash } from "../../protocol/index.js";
import { GenesisError, holochainText, messageOf } from "../base/errors.js";
import type { Cells } from "../cell/cells.js";
import { debugWorkflowError } from "../wording/error-debug.js";
import { quote } from "../wording/names.js";
import { AppError, debugCell } from "./errors.js";

export interface NewCell {
  role: string;
  dna: DnaDef;
  dnaHash: DnaHash;
  membraneProof: Uint8Array | null;
  initProperties: Uint8Array | null;
}

/** Creates those of the cells that do not exist yet. If one fails, none is kept, unless `keepsPartial`. */
export async function runGenesis(
  cells: Cells,
  agent: AgentKey,
  wanted: NewCell[],
  keepsPartial = false,
): Promise<void> {
  const created: CellId[] = [];
  const failures: Failure[] = [];
  for (const { role, dna, dnaHash, membraneProof, initProperties } of wanted) {
    const cell = { dna: dnaHash, agent };
    if (cells.get(cell)) continue;
    try {
      created.push(await cells.create({ dna, agent, membraneProof, initProperties }));
    } catch (error) {
      failures.push({ role, cell, error });
    }
  }
  if (failures.length === 0) return;
  if (!keepsPartial) for (const cell of created) cells.remove(cell);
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
