import { codecFor, hashToBytes, unpack } from "../../protocol/index.js";
import type { Apps } from "../apps/apps.js";
import type { AppStatus, DisabledReason, InstalledApp, OwnRole } from "../apps/installed.js";

const REASONS: { [Reason in DisabledReason]: string } = {
  NeverStarted: "never_started",
  NotStartedAfterProvidingMemproofs: "not_started_after_providing_memproofs",
  User: "user",
};

export function appInfo(apps: Apps, app: InstalledApp): object {
  const cells = app.roles.map((role) => [role.name, role.kind === "own" ? cellInfo(apps, app, role) : []]);
  return {
    installed_app_id: app.id,
    cell_info: Object.fromEntries(cells),
    status: wireStatus(app.status),
    agent_pub_key: hashToBytes(app.agent),
    manifest: unpack(app.manifest),
    installed_at: app.installedAt,
  };
}

export function wireStatus(status: AppStatus): { type: string; value?: object } {
  if (status.kind === "disabled") return { type: "disabled", value: { type: REASONS[status.reason] } };
  return { type: status.kind === "enabled" ? "enabled" : "awaiting_memproofs" };
}

function cellInfo(apps: Apps, app: InstalledApp, role: OwnRole): object[] {
  const { wire } = codecFor(app.line);
  const provisioned = {
    cell_id: wire.cellId({ dna: role.dnaHash, agent: app.agent }),
    dna_modifiers: wire.modifiers(role.dna.modifiers),
    name: role.dna.name,
  };
  const clones = role.clones
    .toSorted((a, b) => Number(b.isEnabled) - Number(a.isEnabled))
    // Here, unlike in its answer to creating one, Holochain gives a clone's own hash as the original.
    .map((clone) => wire.clonedCell({ ...apps.clones.describe(app, role, clone), originalDna: clone.dnaHash }))
    .map((value) => ({ type: "cloned", value }));
  return role.isProvisioned ? [{ type: "provisioned", value: provisioned }, ...clones] : clones;
}
