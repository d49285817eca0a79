import { Buffer } from "node:buffer";
import type { PeerInfo } from "../../network/index.js";
import {
  hashCore,
  hashFromCore,
  verify,
  type AgentKey,
  type DnaHash,
  type Hash,
  type Timestamp,
} from "../../protocol/index.js";
import { messageOf } from "../base/errors.js";
import type { Runtime } from "../work/runtime.js";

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

/** The peer with its `agentInfo` as of now. Few tests ask for that, so it is signed only when it is first read. */
export function withAgentInfo({ env, keystore }: Runtime, peer: PeerInfo): PeerInfo {
  const now = env.clock.nowUs();
  const url = peer.isOnline ? env.interfaces.peerUrl(peer.node, peer.agent) : null;
  let signed: string | undefined;
  signers.set(peer, () => (signed ??= signAgentInfo(keystore, peer, url, now)));
  return Object.defineProperty(peer, "agentInfo", SIGNED_WHEN_READ);
}

const signers = new WeakMap<PeerInfo, () => string>();
/** One getter for all, since V8 reads every field slowly from an object that has a getter of its own. */
const SIGNED_WHEN_READ = {
  enumerable: true,
  get(this: PeerInfo): string | undefined {
    return signers.get(this)?.();
  },
};

function signAgentInfo(keystore: Runtime["keystore"], peer: PeerInfo, url: string | null, now: Timestamp): string {
  const agentInfo = JSON.stringify({
    agent: networkId(peer.agent),
    space: networkId(peer.dna),
    createdAt: String(now),
    expiresAt: String(now + LIFE_US),
    isTombstone: !peer.isOnline,
    url,
    storageArc: peer.arc === "full" ? FULL_ARC : null,
    fermata: { node: peer.node, arc: peer.arc },
  });
  const signature = Buffer.from(keystore.sign(peer.agent, Buffer.from(agentInfo))).toString("base64url");
  return JSON.stringify({ agentInfo, signature });
}

export function networkId(hash: Hash): string {
  return Buffer.from(hashCore(hash)).toString("base64url");
}

export function parseAgentInfo(signed: string, isForeign = false): AgentInfo {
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
