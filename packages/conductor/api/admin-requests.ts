import * as v from "valibot";
import { hashToBytes, type DnaHash } from "../../protocol/index.js";
import { flag, list, object, oneOf, orNull, whole } from "../../schema/index.js";
import { allCells, ownRoles } from "../apps/installed.js";
import { addAgentInfos } from "./agent-info.js";
import { appInfo, wireStatus } from "./app-info.js";
import { readCloneRef, readInstallRequest } from "./app-settings.js";
import { dnaDefinition, updateCoordinators } from "./dna.js";
import { unsupported } from "./errors.js";
import type { ApiRequest } from "./request.js";
import { bytes, cellIdOf, text } from "./shapes.js";
import type { Handlers } from "./frames.js";
import { grantDirectSignal, grantZomeCall, listGrants, revokeGrant } from "./grants.js";
import { requireRequest } from "./lines.js";
import {
  agentInfo,
  metricsFilter,
  networkMetrics,
  peerMetaInfo,
  readDnaFilter,
  transportStats,
} from "./network-dumps.js";
import { dumpOpTimings } from "./op-dumps.js";
import { dumpConductorState, dumpFullState, dumpState, storageInfo } from "./state-dumps.js";
import type { ApiState } from "./state.js";

const STATUS_FILTERS = ["enabled", "disabled", "awaiting_memproofs", "awaiting_restore", "unrecoverable"];
const tokenTerms = object({
  expiry_seconds: v.optional(whole("a whole number", 0, Infinity), 30),
  single_use: v.optional(flag, true),
});
const address = object({
  danger_bind_addr: orNull(text),
  allowed_origins: text,
  port: v.nullish(whole("a whole number from 0 to 65535", 0, 0xffff), 0),
});

export const ADMIN_REQUESTS: Handlers<ApiState> = {
  generate_agent_pub_key: ({ runtime: { keystore } }) => ({
    type: "agent_pub_key_generated",
    value: hashToBytes(keystore.newAgent()),
  }),

  install_app: async ({ apps }, request) => ({
    type: "app_installed",
    value: appInfo(apps, await apps.install(readInstallRequest(request))),
  }),
  enable_app: ({ apps }, request) => ({ type: "app_enabled", value: appInfo(apps, apps.enable(appIdOf(request))) }),
  disable_app: ({ apps }, request) => {
    apps.disable(appIdOf(request));
    return { type: "app_disabled" };
  },
  uninstall_app: ({ apps }, request) => {
    apps.uninstall(appIdOf(request), request.fields({ force: v.optional(flag, false) }).force);
    return { type: "app_uninstalled" };
  },
  delete_clone_cell: ({ apps }, request) => {
    apps.clones.delete(request.fields({ app_id: text }).app_id, readCloneRef(request));
    return { type: "clone_cell_deleted" };
  },
  list_apps: ({ apps }, request) => {
    const { status_filter: wanted } = request.fields({ status_filter: orNull(oneOf(STATUS_FILTERS)) });
    const listed = apps.registry.all().filter((app) => wanted === null || wireStatus(app.status).type === wanted);
    return { type: "apps_listed", value: listed.reverse().map((app) => appInfo(apps, app)) };
  },
  list_dnas: ({ apps }) => {
    const dnas = apps.registry
      .all()
      .flatMap((app) => [...ownRoles(app).map((role) => role.dnaHash), ...allCells(app).map((cell) => cell.dna)]);
    return { type: "dnas_listed", value: [...new Set([...dnas, ...apps.registry.dnasSeen])].map(hashToBytes) };
  },
  list_cell_ids: (api) => ({
    type: "cell_ids_listed",
    value: api.cells.all().flatMap((cell) => (cell.isRunning ? [cell.chain.codec.wire.cellId(cell.id)] : [])),
  }),
  get_dna_definition: dnaDefinition,
  update_coordinators: updateCoordinators,

  add_admin_interfaces: async (api, request) => {
    const addresses = request.read(list(object({ driver: address }))).map(({ driver }) => addressOf(driver));
    for (const { port, allowedOrigins } of addresses) await api.listenAdmin(port, allowedOrigins);
    return { type: "admin_interfaces_added" };
  },
  attach_app_interface: async (api, request) => {
    const { installed_app_id: appId } = request.fields({ installed_app_id: orNull(text) });
    return {
      type: "app_interface_attached",
      value: { port: await api.attach({ ...addressOf(request.read(address)), appId }) },
    };
  },
  list_app_interfaces: (api) => ({
    type: "app_interfaces_listed",
    value: api.interfaces
      .listApp()
      .map(({ port, allowedOrigins, appId }) => ({ port, allowed_origins: allowedOrigins, installed_app_id: appId })),
  }),
  issue_app_authentication_token: (api, request) => {
    const { expiry_seconds: seconds, single_use: isSingleUse } = request.read(tokenTerms);
    const { token, expiresAt } = api.tokens.issue(appIdOf(request), seconds, isSingleUse);
    return { type: "app_authentication_token_issued", value: { token: Array.from(token), expires_at: expiresAt } };
  },
  revoke_app_authentication_token: (api, request) => {
    api.tokens.revoke(request.read(bytes()));
    return { type: "app_authentication_token_revoked" };
  },

  grant_zome_call_capability: grantZomeCall,
  grant_direct_signal_capability: (api, request) => {
    const line = api.apps.dnaOf(cellIdOf(request))?.line ?? api.apps.line;
    requireRequest(line, "grant_direct_signal_capability");
    return grantDirectSignal(api, request);
  },
  revoke_zome_call_capability: revokeGrant,
  list_capability_grants: listGrants,

  agent_info: (api, request) => agentInfo(api, readDnaFilter(request) ?? dnasOf(api)),
  add_agent_info: (api, request) => {
    addAgentInfos(api, request.fields({ agent_infos: list(text) }).agent_infos);
    return { type: "agent_info_added" };
  },
  peer_meta_info: (api, request) => peerMetaInfo(api, request, dnasOf(api)),

  dump_state: dumpState,
  dump_full_state: dumpFullState,
  dump_conductor_state: dumpConductorState,
  dump_op_timings: (api, request) => {
    requireRequest(api.apps.line, "dump_op_timings");
    return dumpOpTimings(api, request);
  },
  dump_network_metrics: (api, request) => {
    const { dna_hash: dna } = request.read(metricsFilter);
    if (dna && !api.cells.spaces.get(dna)) throw new Error(`No space found for: DnaHash(${dna}) (src: None)`);
    return networkMetrics(api, dna ? [dna] : dnasOf(api));
  },
  dump_network_stats: (api) => ({
    type: "network_stats_dumped",
    value: { transport_stats: transportStats(api, dnasOf(api)), blocked_message_counts: {} },
  }),
  storage_info: storageInfo,

  graft_records: ({ apps }) => {
    requireRequest(apps.line, "graft_records");
    throw unsupported("graft_records");
  },
};

function appIdOf(request: ApiRequest): string {
  return request.fields({ installed_app_id: text }).installed_app_id;
}

function dnasOf(api: ApiState): DnaHash[] {
  return [...new Set([...api.cells.spaces.values(), ...api.strangers.values()].map(({ dna }) => dna))];
}

function addressOf(given: v.InferOutput<typeof address>): { port: number; allowedOrigins: string } {
  if (![null, "127.0.0.1", "::1"].includes(given.danger_bind_addr))
    throw unsupported("a danger_bind_addr other than loopback");
  const origins = given.allowed_origins.split(",").map((origin) => origin.trim());
  return { port: given.port, allowedOrigins: [...new Set(origins)].join(",") };
}
