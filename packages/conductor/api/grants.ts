import {
  apiDialectFor,
  codecFor,
  hashToBytes,
  type Capability,
  type CapAccess,
  type CapGrant,
} from "../../protocol/index.js";
import { provisionedCells } from "../apps/installed.js";
import { grantCapability, revokeCapability } from "../cell/admin-grants.js";
import type { Field } from "./field.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

export async function grantZomeCall({ apps }: ApiState, request: Field): Promise<Response> {
  const grant = readZomeCallGrant(request.at("cap_grant"));
  const action = await grantCapability(apps.runningCell(request.at("cell_id").cellId()), grant);
  return { type: "zome_call_capability_granted", value: hashToBytes(action) };
}

export async function grantDirectSignal({ apps }: ApiState, request: Field): Promise<Response> {
  const tag = request.at("tag").text();
  const access = readAccess(request.at("constraint"));
  const cell = apps.runningCell(request.at("cell_id").cellId());
  const action = await grantCapability(cell, { tag, access, capability: { kind: "directSignal" } });
  return { type: "direct_signal_capability_granted", value: hashToBytes(action) };
}

export async function revokeGrant({ apps }: ApiState, request: Field): Promise<Response> {
  const action = request.at("action_hash").hash("action");
  const cell = apps.runningCell(request.at("cell_id").cellId());
  if (!cell.chain.grants.all().some((known) => known.action === action)) {
    throw new Error("Other: No cap grant found for action hash");
  }
  await revokeCapability(cell, action);
  return { type: "zome_call_capability_revoked" };
}

export function listGrants(api: ApiState, request: Field): Response {
  const includesRevoked = request.at("include_revoked").flag();
  const { registry, line } = api.apps;
  const appId = request.at("installed_app_id").text();
  if (!registry.find(appId) && apiDialectFor(line).displaysUnknownApp) {
    throw new Error(`Tried to access an app that was not installed: ${appId}`);
  }
  const app = registry.get(appId);
  const { listsLiveGrantsAlone } = apiDialectFor(app.line);
  const { wire } = codecFor(app.line);
  const value = provisionedCells(app).flatMap((id) => {
    const grants = api.cells.get(id)?.chain.grants.all() ?? [];
    const listed = grants
      .filter(({ revokedAt }) => includesRevoked || (listsLiveGrantsAlone && revokedAt === null))
      .map(({ grant, action, createdAt, revokedAt }) => ({
        cap_grant: wire.grantInfo(grant),
        action_hash: hashToBytes(action),
        created_at: createdAt,
        revoked_at: revokedAt,
      }));
    return grants.length === 0 ? [] : [[wire.cellId(id), listed]];
  });
  return { type: "capability_grants_info", value };
}

/** Takes both shapes on every line, because client 0.21.0 sends the older one to Holochain 0.7.1. */
function readZomeCallGrant(grant: Field): CapGrant {
  const constraint = grant.at("constraint").optional;
  const functions = (constraint ? grant.at("grant") : grant).at("functions");
  return {
    tag: grant.at("tag").text(),
    access: readAccess(constraint ?? grant.at("access")),
    capability: functions.variant<Capability>({
      all: () => ({ kind: "zomeCall", functions: "all" }),
      listed: (value) => ({ kind: "zomeCall", functions: value.list().map(readFunction) }),
    }),
  };
}

function readFunction(granted: Field): [zome: string, fn: string] {
  const [zome, fn] = granted.pair();
  return [zome.text(), fn.text()];
}

function readAccess(access: Field): CapAccess {
  return access.variant<CapAccess>({
    unrestricted: () => ({ kind: "unrestricted" }),
    transferable: (value) => ({ kind: "transferable", secret: value.at("secret").bytes(64) }),
    assigned: (value) => ({
      kind: "assigned",
      secret: value.at("secret").bytes(64),
      assignees: value
        .at("assignees")
        .list()
        .map((agent) => agent.hash("agent")),
    }),
  });
}
