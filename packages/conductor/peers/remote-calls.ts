import type { SignedCall } from "../../network/index.js";
import { pack, type AgentKey, type CallResponse, type DnaHash, type ZomeCall } from "../../protocol/index.js";
import type { Eventual } from "../../ribosome/index.js";
import type { Messenger } from "./messenger.js";

const CALL_LIFE_US = 5 * 60 * 1e6;

/** An agent of this conductor, with its way to others. */
export interface Sender {
  agent: AgentKey;
  messenger: Messenger;
  /** The invocation that sends. */
  id?: string;
}

export function callRemote(sender: Sender, toAgent: AgentKey, call: ZomeCall): Eventual<CallResponse> {
  const { agent: fromAgent, messenger, id } = sender;
  const node = messenger.peers.lastNodeOf(toAgent);
  if (node === undefined) return networkError("call_remote: no url for peer");
  const body = { type: "call", fromAgent, toAgent, call: signCall(sender, call) } as const;
  return new Promise((resolve) => {
    messenger.request(node, body, { call: id }, (reply) => {
      if (reply.type === "call-response") resolve(reply.response);
      else if (reply.type === "timeout")
        resolve(networkError("call_remote response channel dropped: likely response timeout"));
      else resolve(networkError("call_remote: the peer cannot be reached"));
    });
  });
}

/** `fromAgent` is anyone but the sender only in a forgery. */
export function sendSignal(
  sender: Sender,
  agents: AgentKey[],
  { zome, payload, fromAgent = sender.agent }: { zome: string; payload: Uint8Array; fromAgent?: AgentKey },
): void {
  if (agents.length === 0) return;
  const call = signCall(sender, { zome, fn: "recv_remote_signal", capSecret: null, payload });
  // All copies of a signal share a nonce, so each conductor takes only one, however many of its agents are named.
  for (const toAgent of new Set(agents)) {
    const node = sender.messenger.peers.nodeOf(toAgent);
    if (node !== undefined) sender.messenger.send(node, { type: "signal", fromAgent, toAgent, call }, sender.id);
  }
}

export function networkError(cause: string): CallResponse {
  return { kind: "NetworkError", message: `Other: ${cause}` };
}

export function signedBytes(dna: DnaHash, call: Omit<SignedCall, "signature">): Uint8Array {
  return pack([dna, call.zome, call.fn, call.capSecret, call.payload, call.nonce, call.expiresAt]);
}

function signCall({ agent, messenger }: Sender, { zome, fn, capSecret, payload }: ZomeCall): SignedCall {
  const { env, keystore } = messenger.runtime;
  const call = {
    zome,
    fn,
    capSecret,
    payload,
    nonce: env.randomBytes(32),
    expiresAt: env.clock.nowUs() + CALL_LIFE_US,
  };
  return { ...call, signature: keystore.sign(agent, signedBytes(messenger.dna, call)) };
}
