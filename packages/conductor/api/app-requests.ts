import { apiDialectFor, codecFor, type DnaHash } from "../../protocol/index.js";
import { list, mapOf, object, orNull } from "../../schema/index.js";
import { otherError } from "../apps/errors.js";
import { allCells, hasCell, type InstalledApp } from "../apps/installed.js";
import { appInfo } from "./app-info.js";
import { readCloneRef, readNewClone } from "./app-settings.js";
import { MalformedRequest } from "./errors.js";
import type { ApiRequest } from "./request.js";
import { bytes, cellIdOf, hash, text } from "./shapes.js";
import type { Handlers, Response } from "./frames.js";
import { grantDirectSignal } from "./grants.js";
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
import type { ApiState } from "./state.js";
import { callZome } from "./zome-call.js";

const MAX_DIRECT_SIGNAL_BYTES = 1024 * 1024;
const directSignal = object({
  dna_hash: hash("dna"),
  agents: list(hash("agent")),
  signal: bytes(),
  cap_secret: orNull(bytes(64)),
});

/** An authenticated connection. Its app may be uninstalled, or not installed yet. */
export interface AppContext {
  api: ApiState;
  appId: string;
}

export const APP_REQUESTS: Handlers<AppContext> = {
  call_zome: ({ api }, request) => callZome(api, request),
  app_info: ({ api: { apps }, appId }) => {
    const app = apps.registry.find(appId);
    return { type: "app_info", value: app ? appInfo(apps, app) : null };
  },
  provide_memproofs: async ({ api, appId }, request) => {
    await api.apps.provideProofs(appId, request.read(mapOf(bytes())));
    return { type: "ok" };
  },
  enable_app: ({ api: { apps }, appId }) => {
    const status = apps.registry.find(appId)?.status;
    if (!status) throw new Error("Other: app not found");
    const hasProofs = status.kind === "disabled" && status.reason === "NotStartedAfterProvidingMemproofs";
    if (status.kind !== "enabled" && !hasProofs) {
      throw new Error("Other: app not in correct state to enable");
    }
    apps.enable(appId);
    return { type: "ok" };
  },

  create_clone_cell: async ({ api, appId }, request) => {
    const clone = await api.apps.cloneRole(appId, request.fields({ role_name: text }).role_name, readNewClone(request));
    return { type: "clone_cell_created", value: codecFor(api.apps.line).wire.clonedCell(clone) };
  },
  disable_clone_cell: ({ api, appId }, request) => {
    api.apps.clones.disable(appId, readCloneRef(request));
    return { type: "clone_cell_disabled" };
  },
  enable_clone_cell: ({ api, appId }, request) => ({
    type: "clone_cell_enabled",
    value: codecFor(api.apps.line).wire.clonedCell(api.apps.clones.enable(appId, readCloneRef(request))),
  }),

  send_direct_signal: sendDirectSignal,
  grant_direct_signal_capability: (context, request) => {
    const app = appOf(context);
    requireRequest(app.line, "grant_direct_signal_capability");
    if (!hasCell(app, cellIdOf(request))) throw new Error("Other: Cell not found in app");
    return grantDirectSignal(context.api, request);
  },

  agent_info: (context, request) => {
    const wanted = readDnaFilter(request);
    const dnas = dnasOf(context).filter((dna) => wanted?.includes(dna) ?? true);
    return agentInfo(context.api, dnas);
  },
  peer_meta_info: (context, request) => peerMetaInfo(context.api, request, dnasOf(context)),
  dump_op_timings: (context, request) => {
    requireRequest(appOf(context).line, "dump_op_timings");
    ownDna(context, request.fields({ dna_hash: hash("dna") }).dna_hash);
    return dumpOpTimings(context.api, request);
  },
  dump_network_metrics: (context, request) => {
    const { dna_hash: dna } = request.read(metricsFilter);
    return networkMetrics(context.api, dna ? [ownDna(context, dna)] : dnasOf(context));
  },
  dump_network_stats: (context) => ({
    type: "network_stats_dumped",
    value: apiDialectFor(appOf(context).line).appNetworkStats(transportStats(context.api, dnasOf(context))),
  }),
  list_wasm_host_functions: (context) => ({
    type: "list_wasm_host_functions",
    value: apiDialectFor(appOf(context).line).hostFunctions,
  }),

  get_countersigning_session_state: refuseCountersigning,
  abandon_countersigning_session: refuseCountersigning,
  publish_countersigning_session: refuseCountersigning,
};

function sendDirectSignal(context: AppContext, request: ApiRequest): Response {
  const app = appOf(context);
  requireRequest(app.line, "send_direct_signal");
  const { dna_hash: dna, agents: recipients, signal, cap_secret: capSecret } = request.read(directSignal);
  if (recipients.length === 0) throw otherError("No agents to signal");
  if (signal.length > MAX_DIRECT_SIGNAL_BYTES) {
    throw otherError(`Signal payload larger than ${MAX_DIRECT_SIGNAL_BYTES} bytes`);
  }
  if (!dnasOf(context).includes(dna)) {
    throw otherError(`Attempted to send to DNA hash DnaHash(${dna}) but it was not found in app ${app.id}`);
  }
  context.api.apps.runningCell({ dna, agent: app.agent }).sendDirectSignal(recipients, signal, capSecret);
  return { type: "ok" };
}

function refuseCountersigning(): never {
  throw new MalformedRequest("Countersigning is unstable: neither a default Holochain build nor Fermata supports it.");
}

function appOf({ api, appId }: AppContext): InstalledApp {
  return api.apps.registry.get(appId);
}

function dnasOf(context: AppContext): DnaHash[] {
  return [...new Set(allCells(appOf(context)).map((cell) => cell.dna))];
}

function ownDna(context: AppContext, dna: DnaHash): DnaHash {
  if (dnasOf(context).includes(dna)) return dna;
  throw new Error("Other: DNA hash not found in app");
}
