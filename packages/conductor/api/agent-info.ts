import { Buffer } from "node:buffer";
import type { PeerInfo } from "../../network/index.js";
import {
  apiDialectFor,
  hashCore,
  hashFromCore,
  verify,
  type AgentKey,
  type DnaHash,
  type Hash,
  type Timestamp,
} from "../../protocol/index.js";
import { messageOf } from "../errors.js";
import type { Conductor } from "../conductor.js";
import type { Space } from "../dht/space.js";
import { unsupported } from "./errors.js";

const LIFE_US = 20 * 60 * 1e6;

export type WireArc = [start: number, end: number] | null;
export const FULL_ARC: WireArc = [0, 0xffff_ffff];

/** An agent's word on where to reach it, in the form of Holochain's network layer. */
export interface AgentInfo {
  dna: DnaHash;
  agent: AgentKey;
  url: string | null;
  createdAt: Timestamp;
  expiresAt: Timestamp;
  /** What our own network needs, in a field that Holochain ignores. */
  fermata?: Pick<PeerInfo, "node" | "arc">;
  /** The JSON that the API hands out. */
  signed: string;
}

export function signAgentInfo({ env, keystore }: Conductor, peer: PeerInfo): string {
  const now = env.clock.nowUs();
  const agentInfo = JSON.stringify({
    agent: networkId(peer.agent),
    space: networkId(peer.dna),
    createdAt: String(now),
    expiresAt: String(now + LIFE_US),
    isTombstone: !peer.isOnline,
    url: peer.isOnline ? env.interfaces.peerUrl(peer.node, peer.agent) : null,
    storageArc: peer.arc === "full" ? FULL_ARC : null,
    fermata: { node: peer.node, arc: peer.arc },
  });
  const signature = Buffer.from(keystore.sign(peer.agent, Buffer.from(agentInfo))).toString("base64url");
  return JSON.stringify({ agentInfo, signature });
}

export function agentInfosOf(conductor: Conductor, dna: DnaHash): AgentInfo[] {
  const isKept = !conductor.space(dna) && apiDialectFor(conductor.apps.line).keepsPeersOfAnyDna;
  if (isKept) return [...conductor.api.strangers.values()].filter((info) => info.dna === dna);
  const peers = spaceOf(conductor, dna).peers.all();
  return peers.flatMap(({ agentInfo }) => (agentInfo === undefined ? [] : [parse(agentInfo)]));
}

/** Introduces peers that the directory has not told of. News of a known one counts only if it is newer. */
export function addAgentInfos(conductor: Conductor, texts: string[]): void {
  const infos = texts.map((text) => parse(text, true));
  const dnas = [...new Set(infos.map(({ dna }) => dna))];
  const known = new Map(
    dnas.flatMap((dna) => agentInfosOf(conductor, dna)).map((info) => [info.dna + info.agent, info]),
  );
  const news = infos.filter(
    ({ dna, agent, createdAt }) => createdAt > (known.get(dna + agent)?.createdAt ?? -Infinity),
  );
  conductor.updatePeers(
    news.map(({ dna, agent, url, fermata, signed }) => {
      if (typeof fermata?.node !== "string") throw unsupported("peers that run on real Holochain");
      return { dna, agent, node: fermata.node, arc: fermata.arc, isOnline: url !== null, agentInfo: signed };
    }),
  );
  for (const info of news) if (!conductor.space(info.dna)) conductor.api.strangers.set(info.dna + info.agent, info);
}

export function spaceOf(conductor: Conductor, dna: DnaHash): Space {
  const space = conductor.space(dna);
  if (space) return space;
  throw new Error(`Other: The K2 Space ${networkId(dna)} does not exist\nNo cell of the DNA ${dna} is installed here.`);
}

export function networkId(hash: Hash): string {
  return Buffer.from(hashCore(hash)).toString("base64url");
}

function parse(signed: string, isForeign = false): AgentInfo {
  let info: AgentInfo;
  let isAuthentic = true;
  try {
    const { agentInfo, signature } = JSON.parse(signed) as { agentInfo: string; signature: string };
    const fields = JSON.parse(agentInfo) as Pick<AgentInfo, "url" | "fermata"> &
      Record<"agent" | "space" | "createdAt" | "expiresAt", string>;
    info = {
      dna: hashFromCore("dna", Buffer.from(fields.space, "base64url")),
      agent: hashFromCore("agent", Buffer.from(fields.agent, "base64url")),
      url: fields.url ?? null,
      createdAt: Number(fields.createdAt),
      expiresAt: Number(fields.expiresAt),
      fermata: fields.fermata,
      signed,
    };
    if (isForeign) isAuthentic = verify(info.agent, Buffer.from(signature, "base64url"), Buffer.from(agentInfo));
  } catch (error) {
    throw new Error(`decoding agent_info (src: ${messageOf(error)})\nPass the strings that agentInfo() returned.`);
  }
  if (!isAuthentic) throw new Error("InvalidSignature (src: None)\nThis agent info was changed after it was signed.");
  return info;
}
