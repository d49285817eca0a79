import { Buffer } from "node:buffer";
import type { PeerInfo } from "../../network/index.js";
import { hashCore, hashFromCore, verify } from "../../protocol/index.js";
import type { AgentKey, DnaHash, Hash, Timestamp } from "../../protocol/index.js";
import { messageOf } from "../apps/errors.js";
import type { Conductor } from "../conductor.js";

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
  });
  const signature = Buffer.from(keystore.sign(peer.agent, Buffer.from(agentInfo))).toString("base64url");
  return JSON.stringify({ agentInfo, signature });
}

/** The scenario's directory tells every conductor of every agent; a client may have added others. */
export function agentInfosOf(conductor: Conductor, dna: DnaHash): AgentInfo[] {
  const listed = spaceOf(conductor, dna).peers.all();
  const announced = listed.flatMap(({ agentInfo }) => (agentInfo === undefined ? [] : [parse(agentInfo)]));
  const added = [...conductor.api.addedAgents.values()].filter((info) => info.dna === dna);
  return [...announced, ...added.filter((info) => !announced.some(({ agent }) => agent === info.agent))];
}

export function addAgentInfos(conductor: Conductor, texts: string[]): void {
  const infos = texts.map((text) => parse(text, true));
  for (const info of infos) spaceOf(conductor, info.dna);
  for (const info of infos) conductor.api.addedAgents.set(info.dna + info.agent, info);
}

export function spaceOf(conductor: Conductor, dna: DnaHash): NonNullable<ReturnType<Conductor["space"]>> {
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
    const fields = JSON.parse(agentInfo) as { [key in "agent" | "space" | "url" | "createdAt" | "expiresAt"]: string };
    info = {
      dna: hashFromCore("dna", Buffer.from(fields.space, "base64url")),
      agent: hashFromCore("agent", Buffer.from(fields.agent, "base64url")),
      url: fields.url ?? null,
      createdAt: Number(fields.createdAt),
      expiresAt: Number(fields.expiresAt),
      signed,
    };
    if (isForeign) isAuthentic = verify(info.agent, Buffer.from(signature, "base64url"), Buffer.from(agentInfo));
  } catch (error) {
    throw new Error(`decoding agent_info (src: ${messageOf(error)})\nPass the strings that agentInfo() returned.`);
  }
  if (!isAuthentic) throw new Error("InvalidSignature (src: None)\nThis agent info was changed after it was signed.");
  return info;
}
