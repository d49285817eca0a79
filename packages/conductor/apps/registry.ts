import type { CellId, DnaHash } from "../../protocol/index.js";
import type { Change } from "../base/environment.js";
import { listOf, quote } from "../wording/names.js";
import type { Runtime } from "../work/runtime.js";
import { AppError } from "./errors.js";
import { hasCell, ownRoles, type InstalledApp } from "./installed.js";

type AppChange = { type: "app-saved"; app: InstalledApp } | { type: "app-removed"; id: string };

/** The installed apps, oldest first, kept in step with the store. */
export class Registry {
  /** Since this start. Holochain goes on listing the DNA of an app that has been uninstalled. */
  readonly dnasSeen = new Set<DnaHash>();
  private readonly apps = new Map<string, InstalledApp>();

  constructor(private readonly runtime: Pick<Runtime, "save" | "coverage">) {}

  restore(stored: Change): void {
    const change = stored as AppChange;
    if (change.type === "app-removed") return void this.apps.delete(change.id);
    this.apps.set(change.app.id, change.app);
    this.runtime.coverage?.installed(change.app.agent, ownRoles(change.app));
  }

  all(): InstalledApp[] {
    return [...this.apps.values()];
  }

  find(id: string): InstalledApp | undefined {
    return this.apps.get(id);
  }

  get(id: string): InstalledApp {
    const app = this.apps.get(id);
    if (app) return app;
    throw new AppError(
      `AppNotInstalled(${quote(id)})`,
      `Tried to access an app that was not installed: ${id}`,
      listOf("installed apps", this.apps.keys()),
    );
  }

  ownerOf(cell: CellId): InstalledApp | undefined {
    for (const app of this.apps.values()) if (hasCell(app, cell)) return app;
    return undefined;
  }

  put(app: InstalledApp): InstalledApp {
    for (const role of ownRoles(app)) this.dnasSeen.add(role.dnaHash);
    this.apply({ type: "app-saved", app });
    return app;
  }

  remove(id: string): void {
    this.apply({ type: "app-removed", id });
  }

  private apply(change: AppChange): void {
    this.runtime.save(change);
    this.restore(change);
  }
}
