import {
  apiDialectFor,
  codecFor,
  hashToBytes,
  pack,
  unpack,
  type CellId,
  type ChainRecord,
  type DnaHash,
} from "../../protocol/index.js";
import { count, object, orNull } from "../../schema/index.js";
import { allCells, ownRoles, type InstalledApp } from "../apps/installed.js";
import { append } from "../base/append.js";
import { networkId, type AgentInfo } from "../peers/agent-info.js";
import { agentInfosOf, spaceOf } from "./agent-info.js";
import { wireStatus } from "./app-info.js";
import type { ApiRequest } from "./request.js";
import { cellIdOf, hash } from "./shapes.js";
import type { Response } from "./frames.js";
import { heldOps, integrationDump, readLimit, STAGE_OF } from "./op-dumps.js";
import { rustJson } from "./rust-json.js";
import type { ApiState } from "./state.js";

const NO_CHAIN = { records: [], published_ops_count: 0 };
const NO_OPS = { validation_limbo: [], integration_limbo: [], integrated: [], dht_ops_cursor: 0 };

const chainCursor = object({ ActionHash: orNull(hash("action")), Sequence: orNull(count) });

export function dumpState(api: ApiState, request: ApiRequest): Response {
  const id = cellIdOf(request);
  const dialect = apiDialectFor(api.apps.dnaOf(id)?.line ?? api.apps.line);
  if (!dialect.dumpsStoppedCells) api.apps.runningCell(id);
  const peers = peerDump(api, id);
  const all = api.cells.get(id)?.chain.records ?? [];
  const chain = chainDump(api, id, dialect.pagesDumps ? pageOf(all, request) : all);
  const counts = { validation_limbo: 0, integration_limbo: 0, integrated: 0 };
  for (const { state } of heldOps(api, id.dna)) counts[STAGE_OF[state]] += 1;
  const summary =
    `--- Cell State Dump Summary ---\nNumber of other peers in p2p store: ${peers.peers.length},\n` +
    `${dialect.dumpedRecordsLabel}: ${chain.records.length}, Ops published: ${chain.published_ops_count}\n`;
  const dump = { peer_dump: peers, source_chain_dump: chain, integration_dump: counts };
  return { type: "state_dumped", value: rustJson([dump, summary]) };
}

export function dumpFullState(api: ApiState, request: ApiRequest): Response {
  const id = cellIdOf(request);
  const space = api.cells.spaces.get(id.dna);
  const value = {
    peer_dump: peerDump(api, id),
    source_chain_dump: space ? chainDump(api, id, api.cells.get(id)?.chain.records ?? []) : NO_CHAIN,
    integration_dump: space ? integrationDump(api, id.dna, request) : NO_OPS,
  };
  return { type: "full_state_dumped", value };
}

function peerDump(api: ApiState, id: CellId): { peers: object[]; [key: string]: unknown } {
  const { keepsPeersOfAnyDna } = apiDialectFor(api.apps.dnaOf(id)?.line ?? api.apps.line);
  if (!keepsPeersOfAnyDna && !api.cells.spaces.get(id.dna)?.isRunning)
    throw new Error(`The K2 Space ${id.dna} does not exist\nNo cell of that DNA is running here.`);
  const infos = agentInfosOf(api, id.dna);
  const now = api.runtime.env.clock.nowUs();
  const own = infos.find(({ agent }) => agent === id.agent);
  const dump = ({ agent, dna, createdAt, expiresAt, url }: AgentInfo): object => ({
    kitsune_agent: networkId(agent),
    kitsune_space: networkId(dna),
    dump: `created at ${utc(createdAt)}\nexpires at ${utc(expiresAt)} in ${Math.trunc((expiresAt - now) / 6e7)} min\nurl: ${url === null ? "None" : `Some(${url})`}`,
  });
  return {
    this_agent_info: own ? dump(own) : null,
    this_dna: [hashToBytes(id.dna), networkId(id.dna)],
    this_agent: [hashToBytes(id.agent), networkId(id.agent)],
    peers: infos.map(dump),
  };
}

function chainDump(
  api: ApiState,
  id: CellId,
  records: readonly ChainRecord[],
): { records: object[]; published_ops_count: number } {
  const { codec, publisher } = spaceOf(api, id.dna);
  const { wire } = codec;
  const waiting = new Set(publisher.unpublished.map((op) => op.hash));
  const published = (api.cells.get(id)?.chain.publishedOps() ?? []).filter((op) => !waiting.has(op.hash));
  return {
    records: records.map(({ signed, entry }) => ({
      signature: signed.signature,
      action_address: hashToBytes(signed.hash),
      action: wire.action(signed.action),
      entry: entry && wire.entry(entry),
    })),
    published_ops_count: published.length,
  };
}

export function dumpConductorState(api: ApiState): Response {
  const { apps } = api;
  const running = api.cells.all().filter((cell) => cell.isRunning);
  const appInterfaces = api.interfaces.listApp().map(({ port, allowedOrigins, appId }) => {
    const driver = { type: "websocket", port, danger_bind_addr: null, allowed_origins: allowedOrigins };
    return [
      { port, id: null },
      { signal_subscriptions: {}, installed_app_id: appId, driver },
    ];
  });
  const dump = {
    conductor: {
      running_cells: running.map(({ id }) => [id.dna, id.agent]),
      shutting_down: false,
      admin_websocket_ports: api.interfaces.adminPorts(),
      app_interfaces: appInterfaces.map(([id]) => id),
    },
    state: {
      tag: api.runtime.config.node,
      installed_apps: Object.fromEntries(apps.registry.all().map((app) => [app.id, appDump(app)])),
      app_interfaces: appInterfaces,
    },
  };
  return { type: "conductor_state_dumped", value: rustJson(dump) };
}

/** Sizes are those of the records and ops in msgpack: there is no database to measure. */
export function storageInfo(api: ApiState): Response {
  const users = new Map<DnaHash, string[]>();
  for (const app of api.apps.registry.all()) {
    for (const { dna } of allCells(app)) append(users, dna, app.id);
  }
  const blobs = [...users].map(([dna, usedBy]) => {
    const chains = api.cells.all().flatMap((cell) => (cell.id.dna === dna ? cell.chain.records : []));
    const ops = api.cells.spaces.get(dna) ? heldOps(api, dna).map(({ op }) => op) : [];
    const sizes = apiDialectFor(api.apps.line).storageSizes(sizeOf(chains), sizeOf(ops));
    return { type: "dna", value: { ...sizes, dna_hash: hashToBytes(dna), used_by: usedBy } };
  });
  return { type: "storage_info", value: { blobs } };
}

function sizeOf(items: readonly unknown[]): number {
  return items.reduce<number>((sum, item) => sum + pack(item).length, 0);
}

function pageOf(records: readonly ChainRecord[], request: ApiRequest): readonly ChainRecord[] {
  const cursor = request.fields({ source_chain_cursor: orNull(chainCursor) }).source_chain_cursor;
  const hash = cursor?.ActionHash;
  const last = hash ? records.findIndex(({ signed }) => signed.hash === hash) : (cursor?.Sequence ?? -1);
  if (hash && last === -1) {
    throw new Error(
      `Input parameters are invalid: source-chain cursor ${hash} is unknown or belongs to another author`,
    );
  }
  return records.slice(last + 1, last + 1 + readLimit(request));
}

function appDump(app: InstalledApp): object {
  const clonesOf = (name: string, isEnabled: boolean): object => {
    const clones = ownRoles(app).find((role) => role.name === name)?.clones ?? [];
    const wanted = clones.filter((clone) => clone.isEnabled === isEnabled);
    return Object.fromEntries(wanted.map(({ id, dnaHash }) => [id, hashToBytes(dnaHash)]));
  };
  const roles = app.roles.map((role) => {
    if (role.kind === "borrowed") {
      return [
        role.name,
        { Dependency: { cell_id: codecFor(app.line).wire.cellId(role.cell), protected: role.isProtected } },
      ];
    }
    const primary = {
      base_dna_hash: hashToBytes(role.dnaHash),
      is_provisioned: role.isProvisioned,
      clone_limit: role.cloneLimit,
      next_clone_index: role.nextCloneIndex,
      clones: clonesOf(role.name, true),
      disabled_clones: clonesOf(role.name, false),
    };
    return [role.name, { Primary: primary }];
  });
  const common = {
    installed_app_id: app.id,
    agent_key: hashToBytes(app.agent),
    role_assignments: Object.fromEntries(roles),
    manifest: unpack(app.manifest),
    installed_at: app.installedAt,
  };
  return { app: common, status: wireStatus(app.status) };
}

let utcFormat: Intl.DateTimeFormat | undefined;

function utc(timestamp: number): string {
  utcFormat ??= new Intl.DateTimeFormat("sv-SE", { timeZone: "UTC", dateStyle: "short", timeStyle: "medium" });
  const seconds = utcFormat.format(Math.floor(timestamp / 1000));
  return `${seconds}.${String(timestamp % 1e6).padStart(6, "0")} UTC`;
}
