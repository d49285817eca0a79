import {
  apiDialectFor,
  type CellId,
  type ClonedCell,
  type CloneRef,
  type DnaDef,
  type Line,
  type NewClone,
} from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import type { Cell } from "../cell/cell.js";
import type { Cells } from "../cell/cells.js";
import type { HostApps } from "../host/invocation.js";
import { quote } from "../wording/names.js";
import type { Runtime } from "../work/runtime.js";
import { Clones } from "./clones.js";
import { AppError, cellMissing, debugCell } from "./errors.js";
import { runGenesis } from "./genesis.js";
import { cellsToCreate, install, type InstallRequest } from "./install.js";
import { allCells, enabledCells, hasCell, ownRoles, type InstalledApp } from "./installed.js";
import { Registry } from "./registry.js";

/** The life of a conductor's apps, from installation to removal. */
export class Apps implements HostApps {
  readonly registry: Registry;
  readonly clones: Clones;
  private lastGenesis: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    readonly cells: Cells,
  ) {
    this.registry = new Registry(runtime);
    this.clones = new Clones(cells, this.registry);
  }

  startEnabled(): void {
    // A kill in the middle of installing or uninstalling leaves cells that no app owns.
    for (const { id } of this.cells.all()) if (!this.registry.ownerOf(id)) this.cells.remove(id);
    for (const app of this.registry.all()) if (app.status.kind === "enabled") this.startCells(app);
  }

  /** The line for requests that concern no app in particular. */
  get line(): Line {
    return this.registry.all().at(-1)?.line ?? this.runtime.config.line ?? "0.6";
  }

  install(request: InstallRequest): Promise<InstalledApp> {
    return this.inTurn(() => install(this.runtime, this.cells, this.registry, request));
  }

  provideProofs(id: string, proofs: ReadonlyMap<string, Uint8Array>): Promise<void> {
    return this.inTurn(async () => {
      const app = this.registry.get(id);
      await runGenesis(this.cells, app.agent, cellsToCreate(app, proofs));
      if (!this.registry.find(id)) this.removeCells(app);
      const status = { kind: "disabled", reason: "NotStartedAfterProvidingMemproofs" } as const;
      this.registry.put({ ...this.registry.get(id), status });
    });
  }

  cloneRole(id: string, role: string, clone: NewClone): Promise<ClonedCell> {
    return this.inTurn(() => this.clones.create(id, role, clone));
  }

  enable(id: string): InstalledApp {
    const app = this.registry.get(id);
    if (app.status.kind === "enabled") return app;
    if (app.status.kind === "awaitingProofs") {
      throw new AppError('AppStatusError("App is awaiting membrane proofs and cannot be enabled.")');
    }
    const unborn = enabledCells(app).find((cell) => !this.cells.get(cell));
    if (unborn) throw new AppError(`InternalCellError(CellWithoutGenesis(${debugCell(unborn)}))`);
    const enabled = this.registry.put({ ...app, status: { kind: "enabled" } });
    this.startCells(enabled);
    return enabled;
  }

  disable(id: string): void {
    const app = this.registry.get(id);
    if (app.status.kind === "disabled") return;
    this.registry.put({ ...app, status: { kind: "disabled", reason: "User" } });
    for (const cell of allCells(app)) this.cells.get(cell)?.stop();
  }

  uninstall(id: string, isForced: boolean): void {
    const app = this.registry.get(id);
    const dependents = this.registry
      .all()
      .filter(({ roles }) =>
        roles.some((role) => role.kind === "borrowed" && role.isProtected && hasCell(app, role.cell)),
      );
    if (dependents.length > 0 && !isForced) {
      const debug = `AppHasDependents(${quote(id)}, [${dependents.map((other) => quote(other.id)).join(", ")}])`;
      throw new AppError(debug, debug, "Uninstall those apps first, or pass force: true.");
    }
    this.registry.remove(id);
    this.removeCells(app);
  }

  /** Throws what Holochain says of a cell that is missing or stopped. */
  runningCell(id: CellId): Cell {
    const cell = this.cells.get(id);
    if (cell?.isRunning) return cell;
    const app = this.registry.ownerOf(id);
    if (!app) throw cellMissing(id);
    const { status } = app;
    const [reason, help] =
      status.kind === "disabled"
        ? [`AppDisabled(${status.reason})`, `The app ${quote(app.id)} is not enabled.`]
        : status.kind === "awaitingProofs"
          ? ["AppAwaitingMemproofs", `The app ${quote(app.id)} is waiting for its membrane proofs.`]
          : ["CloneCellDisabled", "This clone is disabled."];
    const debug = apiDialectFor(app.line).cellNotRunning(debugCell(id), reason);
    throw new AppError(debug, debug, help);
  }

  /** Also known for a role whose genesis is still to come. */
  dnaOf(id: CellId): DnaDef | undefined {
    const created = this.cells.get(id)?.zomes.def;
    if (created) return created;
    const roles = this.registry.all().flatMap((app) => (app.agent === id.agent ? ownRoles(app) : []));
    return roles.find((role) => role.dnaHash === id.dna)?.dna;
  }

  cellOfRole(caller: CellId, name: string): CellId | undefined {
    const app = this.registry.ownerOf(caller);
    const role = app?.roles.find((candidate) => candidate.name === name);
    if (!app || !role) return undefined;
    return role.kind === "own" ? { dna: role.dnaHash, agent: app.agent } : role.cell;
  }

  createClone(caller: CellId, input: NewClone & { cell: CellId }): Promise<ClonedCell> {
    return this.forZome(caller, input.cell, (id, role) => this.cloneRole(id, role, input));
  }

  disableClone(caller: CellId, ref: CloneRef): Promise<void> {
    return this.forZome(caller, caller, (id) => this.clones.disable(id, ref));
  }

  enableClone(caller: CellId, ref: CloneRef): Promise<ClonedCell> {
    return this.forZome(caller, caller, (id) => this.clones.enable(id, ref));
  }

  deleteClone(caller: CellId, ref: CloneRef): Promise<void> {
    return this.forZome(caller, caller, (id) => this.clones.delete(id, ref));
  }

  /** A zome may manage clones only of its own app, and only through a role's first cell. */
  private async forZome<Result>(
    caller: CellId,
    target: CellId,
    act: (appId: string, role: string) => Result | Promise<Result>,
  ): Promise<Result> {
    const app = this.registry.ownerOf(caller);
    if (!app) throw new HostError("App not found for current cell");
    const role = ownRoles(app).find(({ dnaHash }) => dnaHash === target.dna && app.agent === target.agent);
    if (!role) throw new HostError("Invalid request to modify a cell which belongs to another app");
    try {
      return await act(app.id, role.name);
    } catch (error) {
      throw error instanceof AppError ? new HostError(error.display) : error;
    }
  }

  /** Genesis waits, so two requests at once could otherwise both pass the checks for duplicates and limits. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastGenesis.then(work);
    this.lastGenesis = result.catch(() => undefined);
    return result;
  }

  private startCells(app: InstalledApp): void {
    for (const cell of enabledCells(app)) this.cells.get(cell)?.start();
  }

  private removeCells(app: InstalledApp): void {
    for (const cell of allCells(app)) this.cells.remove(cell);
  }
}
