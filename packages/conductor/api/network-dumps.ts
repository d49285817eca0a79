import * as v from "valibot";
import type { NodeId } from "../../network/index.js";
import { hashToBytes, type DnaHash } from "../../protocol/index.js";
import { converted, flag, list, object, orNull } from "../../schema/index.js";
import { FULL_ARC } from "../peers/agent-info.js";
import { agentInfosOf, spaceOf } from "./agent-info.js";
import type { ApiRequest } from "./request.js";
import { hash } from "./shapes.js";
import type { Response } from "./frames.js";
import type { ApiState } from "./state.js";

const PEER_META_LIFE_US = 7 * 24 * 3600 * 1e6;

export function agentInfo(api: ApiState, dnas: DnaHash[]): Response {
  return { type: "agent_info", value: dnas.flatMap((dna) => agentInfosOf(api, dna)).map(({ signed }) => signed) };
}

const peerUrl = converted(
  "a peer's URL, as agentInfo() gives it",
  (url) => /^(http|ws)s?:\/\/./.exec(String(url))?.input,
);

export const metricsFilter = object({ dna_hash: orNull(hash("dna")), include_dht_summary: v.optional(flag) });

export function readDnaFilter(request: ApiRequest): DnaHash[] | undefined {
  const { dna_hashes: dnas } = request.fields({ dna_hashes: orNull(list(hash("dna"))) });
  return dnas ? [...new Set(dnas)] : undefined;
}

export function peerMetaInfo(api: ApiState, request: ApiRequest, known: DnaHash[]): Response {
  const { url } = request.fields({ url: peerUrl });
  const wanted = readDnaFilter(request);
  const dnas = known.filter((dna) => wanted?.includes(dna) ?? true);
  if (dnas.length === 0) throw new Error("Other: No cell found for the provided dna hashes.");
  const entries = dnas.map((dna) => {
    const gossip = gossipByUrl(api, dna).find((peer) => peer.url === url);
    if (!gossip) return [dna, {}] as const;
    const meta = (value: number): object => ({ meta_value: value, expires_at: gossip.lastAt + PEER_META_LIFE_US });
    const rounds = gossip.completedRounds > 0 && { "gossip:completed_rounds": meta(gossip.completedRounds) };
    return [dna, { ...rounds, "gossip:last_timestamp": meta(gossip.lastAt) }] as const;
  });
  return { type: "peer_meta_info", value: byHash(entries) };
}

export function networkMetrics(api: ApiState, dnas: DnaHash[]): Response {
  const entries = dnas
    .filter((dna) => api.cells.spaces.get(dna))
    .map((dna) => {
      const space = spaceOf(api, dna);
      const own = space.peers.all().filter(({ node, isOnline }) => node === api.runtime.config.node && isOnline);
      // On Holochain an arc fills by gossip, so one that has never had a peer stays empty.
      const hasHadPeer = space.peers.all().some(({ node }) => node !== api.runtime.config.node);
      const ownToCome = api.runtime.config.arcs === "empty" ? [] : space.publisher.unpublished;
      const metrics = {
        // Ops travel with the gossip that finds them missing, and a round keeps no state between its messages.
        fetch_state_summary: { pending_requests: {} },
        gossip_state_summary: {
          initiated_round: null,
          accepted_rounds: [],
          dht_summary: {},
          peer_meta: Object.fromEntries(gossipByUrl(api, dna).map((peer) => [peer.url, peerMeta(peer)])),
          local_op_count: new Set([...space.shard.integrated.keys(), ...ownToCome.map((op) => op.hash)]).size,
        },
        local_agents: own.map(({ agent, arc }) => ({
          agent: hashToBytes(agent),
          storage_arc: arc === "full" && hasHadPeer ? FULL_ARC : null,
          target_arc: api.runtime.config.arcs === "empty" ? null : FULL_ARC,
        })),
      };
      return [dna, metrics] as const;
    });
  return { type: "network_metrics_dumped", value: byHash(entries) };
}

/** With `dnas`, only the connections to peers of those networks. */
export function transportStats(api: ApiState, dnas: DnaHash[]): object {
  const { interfaces } = api.runtime.env;
  const online = dnas.flatMap((dna) => api.cells.spaces.get(dna)?.peers.all() ?? []).filter((peer) => peer.isOnline);
  const nodes = new Set<NodeId>(online.map((peer) => peer.node));
  const connections = [...api.traffic.contacts]
    .filter(([node]) => nodes.has(node))
    .map(([node, { sent, received, openedAt }]) => {
      const bytes = interfaces.bytesExchanged?.(node) ?? { sent: 0, received: 0 };
      return {
        pub_key: interfaces.peerUrl(node).split("/").at(-1),
        send_message_count: sent,
        send_bytes: bytes.sent,
        recv_message_count: received,
        recv_bytes: bytes.received,
        opened_at_s: Math.floor(openedAt / 1e6),
        is_direct: true,
      };
    });
  // The name is that of the transport which ours stands in for.
  return { backend: "iroh", peer_urls: [interfaces.peerUrl(api.runtime.config.node)], connections };
}

function byHash(entries: (readonly [DnaHash, object])[]): Map<Uint8Array, object> {
  return new Map(entries.map(([dna, value]) => [hashToBytes(dna), value]));
}

interface GossipPeer {
  url: string;
  lastAt: number;
  completedRounds: number;
  isOnline: boolean;
  isFull: boolean;
}

function gossipByUrl(api: ApiState, dna: DnaHash): GossipPeer[] {
  return (api.cells.spaces.get(dna)?.peers.all() ?? []).flatMap(({ node, agent, isOnline, arc }) => {
    const gossip = api.traffic.contacts.get(node)?.gossip.get(dna);
    if (!gossip) return [];
    return [{ url: api.runtime.env.interfaces.peerUrl(node, agent), ...gossip, isOnline, isFull: arc === "full" }];
  });
}

function peerMeta({ lastAt, completedRounds, isOnline, isFull }: GossipPeer): object {
  return {
    last_gossip_timestamp: lastAt,
    new_ops_bookmark: null,
    peer_behavior_errors: null,
    local_errors: null,
    peer_busy: null,
    peer_terminated: null,
    completed_rounds: completedRounds || null,
    peer_timeouts: null,
    dht_op_count: null,
    is_tombstone: !isOnline,
    storage_arc: isFull ? FULL_ARC : null,
  };
}
