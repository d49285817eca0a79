import type { AgentKey, CellId, DnaDef, DnaHash, Line, Timestamp } from "../../protocol/index.js";

/** Plain data, replaced whole on every change, because the store keeps what it is given. */
export interface InstalledApp {
  id: string;
  line: Line;
  agent: AgentKey;
  status: AppStatus;
  roles: InstalledRole[];
  /** msgpack, with the modifiers given at installation. */
  manifest: Uint8Array;
  installedAt: Timestamp;
}

export type AppStatus = { kind: "enabled" } | { kind: "disabled"; reason: DisabledReason } | { kind: "awaitingProofs" };
export type DisabledReason = "NeverStarted" | "NotStartedAfterProvidingMemproofs" | "User";

export type InstalledRole = OwnRole | BorrowedRole;

export interface OwnRole {
  kind: "own";
  name: string;
  dna: DnaDef;
  dnaHash: DnaHash;
  /** False for a role that only has clones. */
  isProvisioned: boolean;
  initProperties: Uint8Array | null;
  cloneLimit: number;
  nextCloneIndex: number;
  clones: Clone[];
}

/** Filled by another app's cell. */
export interface BorrowedRole {
  kind: "borrowed";
  name: string;
  cell: CellId;
  isProtected: boolean;
}

export interface Clone {
  id: string;
  dnaHash: DnaHash;
  isEnabled: boolean;
}

export function ownRoles(app: InstalledApp): OwnRole[] {
  return app.roles.filter((role) => role.kind === "own");
}

export function provisionedCells(app: InstalledApp): CellId[] {
  return ownRoles(app)
    .filter((role) => role.isProvisioned)
    .map((role) => ({ dna: role.dnaHash, agent: app.agent }));
}

export function allCells(app: InstalledApp): CellId[] {
  return [...provisionedCells(app), ...cloneCells(app, () => true)];
}

/** The cells that run while the app is enabled. */
export function enabledCells(app: InstalledApp): CellId[] {
  return [...provisionedCells(app), ...cloneCells(app, (clone) => clone.isEnabled)];
}

export function hasCell(app: InstalledApp, cell: CellId): boolean {
  return app.agent === cell.agent && allCells(app).some(({ dna }) => dna === cell.dna);
}

export function withRole(app: InstalledApp, changed: OwnRole): InstalledApp {
  return { ...app, roles: app.roles.map((role) => (role.name === changed.name ? changed : role)) };
}

function cloneCells(app: InstalledApp, isWanted: (clone: Clone) => boolean): CellId[] {
  return ownRoles(app).flatMap((role) =>
    role.clones.filter(isWanted).map((clone) => ({ dna: clone.dnaHash, agent: app.agent })),
  );
}
