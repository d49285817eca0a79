import * as v from "valibot";
import { apiDialectFor, codecFor, hashToBytes, type CapAccess } from "../../protocol/index.js";
import { flag, list, object, variants } from "../../schema/index.js";
import { provisionedCells } from "../apps/installed.js";
import { grantCapability, revokeCapability } from "../cell/admin-grants.js";
import type { ApiRequest } from "./request.js";
import { bytes, cellId, cellIdOf, hash, pair, text } from "./shapes.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

const secret = bytes(64);
const access = variants("type", {
  unrestricted: {},
  transferable: { value: object({ secret }) },
  assigned: { value: object({ secret, assignees: list(hash("agent")) }) },
});
const functions = variants("type", { all: {}, listed: { value: list(pair(text, text)) } });
const olderGrant = object({ tag: text, access, functions });
const newerGrant = v.pipe(
  object({ tag: text, constraint: access, grant: object({ functions }) }),
  v.transform(({ tag, constraint, grant }) => ({ tag, access: constraint, ...grant })),
);
/** Both shapes are taken on every line, because client 0.21.0 sends the older one to Holochain 0.7.1. */
const eitherGrant = v.lazy((given) => (Object(given).constraint ? newerGrant : olderGrant));

export async function grantZomeCall({ apps }: ApiState, request: ApiRequest): Promise<Response> {
  const { cap_grant: given, cell_id: cell } = request.fields({ cap_grant: eitherGrant, cell_id: cellId });
  const capability = {
    kind: "zomeCall",
    functions: given.functions.type === "all" ? "all" : given.functions.value,
  } as const;
  const action = await grantCapability(apps.runningCell(cell), {
    tag: given.tag,
    access: accessOf(given.access),
    capability,
  });
  return { type: "zome_call_capability_granted", value: hashToBytes(action) };
}

export async function grantDirectSignal({ apps }: ApiState, request: ApiRequest): Promise<Response> {
  const { tag, constraint, cell_id: cell } = request.fields({ tag: text, constraint: access, cell_id: cellId });
  const action = await grantCapability(apps.runningCell(cell), {
    tag,
    access: accessOf(constraint),
    capability: { kind: "directSignal" },
  });
  return { type: "direct_signal_capability_granted", value: hashToBytes(action) };
}

export async function revokeGrant({ apps }: ApiState, request: ApiRequest): Promise<Response> {
  const { action_hash: action } = request.fields({ action_hash: hash("action") });
  const cell = apps.runningCell(cellIdOf(request));
  if (!cell.chain.grants.all().some((known) => known.action === action)) {
    throw new Error("Other: No cap grant found for action hash");
  }
  await revokeCapability(cell, action);
  return { type: "zome_call_capability_revoked" };
}

export function listGrants(api: ApiState, request: ApiRequest): Response {
  const { include_revoked: includesRevoked, installed_app_id: appId } = request.fields({
    include_revoked: flag,
    installed_app_id: text,
  });
  const { registry, line } = api.apps;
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

function accessOf(given: v.InferOutput<typeof access>): CapAccess {
  return { kind: given.type, ...("value" in given && given.value) } as CapAccess;
}
