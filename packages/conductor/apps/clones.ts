import {
  codecFor,
  withModifiers,
  type CellId,
  type ClonedCell,
  type CloneRef,
  type NewClone,
} from "../../protocol/index.js";
import type { Cells } from "../cell/cells.js";
import { listOf, quote } from "../wording/names.js";
import { AppError, cellMissing, debugCell, displayCell } from "./errors.js";
import { runGenesis } from "./genesis.js";
import { ownRoles, withRole, type Clone, type InstalledApp, type OwnRole } from "./installed.js";
import type { Registry } from "./registry.js";

export class Clones {
  constructor(
    private readonly cells: Cells,
    private readonly registry: Registry,
  ) {}

  async create(appId: string, roleName: string, { modifiers, membraneProof, name }: NewClone): Promise<ClonedCell> {
    if (modifiers.networkSeed === undefined && modifiers.properties === undefined) {
      const text = "neither network_seed nor properties provided for clone cell";
      throw new AppError(`CloneCellError(${quote(text)})`, `Error while cloning cell: ${text}`);
    }
    const app = this.registry.get(appId);
    const role = ownRole(app, roleName);
    checkLimit(role);
    // The running cell's definition has any coordinators that were updated since installation.
    const base = this.cells.get({ dna: role.dnaHash, agent: app.agent })?.zomes.def ?? role.dna;
    const dna = { ...withModifiers(base, modifiers), name: name ?? base.name };
    const cell = { dna: codecFor(dna.line).hashDna(dna), agent: app.agent };
    if (this.registry.ownerOf(cell)) {
      throw new AppError(
        `AppError(DuplicateCellId(${debugCell(cell)}))`,
        `Tried to create a cell with an existing id '${displayCell(cell)}'`,
        "These modifiers give the DNA hash of a cell that exists. Use another network seed.",
      );
    }
    const newCell = { role: roleName, dna, dnaHash: cell.dna, membraneProof, initProperties: null };
    await runGenesis(this.cells, app.agent, [newCell]);
    return this.adopt(appId, roleName, cell);
  }

  disable(appId: string, ref: CloneRef): void {
    const { app, role, clone } = this.locate(appId, ref);
    // Holochain finds a disabled clone by its DNA hash here, but not by its id.
    if (!clone.isEnabled && ref.kind === "cloneId") throw cloneNotFound(ref, "That clone is disabled already.");
    this.replace(app, role, clone, [{ ...clone, isEnabled: false }]);
    this.cells.get({ dna: clone.dnaHash, agent: app.agent })?.stop();
  }

  enable(appId: string, ref: CloneRef): ClonedCell {
    const { app, role, clone } = this.locate(appId, ref);
    const enabled = { ...clone, isEnabled: true };
    this.replace(app, role, clone, [enabled]);
    this.cells.get({ dna: clone.dnaHash, agent: app.agent })?.start();
    return this.describe(app, role, enabled);
  }

  delete(appId: string, ref: CloneRef): void {
    const { app, role, clone } = this.locate(appId, ref);
    if (clone.isEnabled) {
      throw new AppError(
        `AppError(CloneCellMustBeDisabledBeforeDeleting(${debugRef({ kind: "cloneId", cloneId: clone.id })}))`,
        `Tried to delete a clone cell which was not already disabled: '${clone.id}'`,
      );
    }
    this.replace(app, role, clone, []);
    this.cells.remove({ dna: clone.dnaHash, agent: app.agent });
  }

  describe(app: InstalledApp, role: OwnRole, { id, dnaHash, isEnabled }: Clone): ClonedCell {
    const cell = { dna: dnaHash, agent: app.agent };
    const dna = this.cells.get(cell)?.zomes.def;
    if (!dna) throw cellMissing(cell);
    return { cell, cloneId: id, originalDna: role.dnaHash, modifiers: dna.modifiers, name: dna.name, isEnabled };
  }

  /** Reads the app afresh, since it may have changed or gone during genesis. */
  private adopt(appId: string, roleName: string, cell: CellId): ClonedCell {
    if (!this.registry.find(appId)) this.cells.remove(cell);
    const app = this.registry.get(appId);
    const role = ownRole(app, roleName);
    const clone = { id: `${roleName}.${role.nextCloneIndex}`, dnaHash: cell.dna, isEnabled: true };
    const grown = { ...role, nextCloneIndex: role.nextCloneIndex + 1, clones: [...role.clones, clone] };
    this.registry.put(withRole(app, grown));
    this.cells.get(cell)?.start();
    return this.describe(app, role, clone);
  }

  private locate(appId: string, ref: CloneRef): { app: InstalledApp; role: OwnRole; clone: Clone } {
    const app = this.registry.get(appId);
    const roles = ref.kind === "cloneId" ? [ownRole(app, ref.cloneId.split(".")[0] ?? "")] : ownRoles(app);
    for (const role of roles) {
      const clone = role.clones.find((one) => (ref.kind === "dna" ? one.dnaHash === ref.dna : one.id === ref.cloneId));
      if (clone) return { app, role, clone };
    }
    const ids = ownRoles(app).flatMap((role) => role.clones.map((clone) => clone.id));
    throw cloneNotFound(ref, listOf("clones", ids));
  }

  private replace(app: InstalledApp, role: OwnRole, old: Clone, replacement: Clone[]): void {
    const clones = role.clones.flatMap((clone) => (clone === old ? replacement : [clone]));
    this.registry.put(withRole(app, { ...role, clones }));
  }
}

function ownRole(app: InstalledApp, name: string): OwnRole {
  const role = app.roles.find((candidate) => candidate.name === name);
  if (role?.kind === "own") return role;
  if (role) {
    throw new AppError(
      `AppError(NonPrimaryCell(${quote(app.id)}, ${quote(name)}))`,
      `Tried to interact with a cell through a Dependency role assignment rather than the Primary assignment. Role name: '${app.id}'`,
    );
  }
  const names = app.roles.map((known) => known.name);
  const display = `Tried to access missing role name: '${name}'`;
  throw new AppError(`AppError(RoleNameMissing(${quote(name)}))`, display, listOf("roles", names));
}

/** Disabled clones do not count, and enabling one again can take a role past its limit for good. */
function checkLimit(role: OwnRole): void {
  if (role.clones.filter((clone) => clone.isEnabled).length !== role.cloneLimit) return;
  const clones = (isEnabled: boolean): string =>
    role.clones
      .filter((clone) => clone.isEnabled === isEnabled)
      .map((clone) => `CloneId(${quote(clone.id)}): DnaHash(${clone.dnaHash})`)
      .join(", ");
  const assignment =
    `AppRolePrimary { base_dna_hash: DnaHash(${role.dnaHash}), is_provisioned: ${role.isProvisioned}, ` +
    `clone_limit: ${role.cloneLimit}, next_clone_index: ${role.nextCloneIndex}, ` +
    `clones: {${clones(true)}}, disabled_clones: {${clones(false)}} }`;
  throw new AppError(
    `AppError(CloneLimitExceeded(${role.cloneLimit}, ${assignment}))`,
    `Clone limit of ${role.cloneLimit} exceeded for app role assignment: ${assignment}`,
    `Raise clone_limit for the role ${quote(role.name)} in happ.yaml.`,
  );
}

function cloneNotFound(ref: CloneRef, help: string): AppError {
  const display = `Could not find clone cell with id '${ref.kind === "dna" ? ref.dna : ref.cloneId}'`;
  return new AppError(`AppError(CloneCellNotFound(${debugRef(ref)}))`, display, help);
}

function debugRef(ref: CloneRef): string {
  return ref.kind === "dna" ? `DnaHash(DnaHash(${ref.dna}))` : `CloneId(CloneId(${quote(ref.cloneId)}))`;
}
