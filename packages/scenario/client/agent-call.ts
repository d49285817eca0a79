import type { AgentPubKey, AppWebsocket, CallZomeRequestSigned, CellId } from "@holochain/client";
import type { Node } from "../../backends/index.js";
import { hashFromBytes, PACKED_PAYLOAD } from "../../protocol/index.js";
import { signCall, type AppSocketNeeds } from "./app-socket.js";
import { observeCall } from "./zome-call.js";

/** A zome call that an agent signs with its own key, so that no grant is written for the caller. */
export interface AgentCall {
  cell_id: CellId;
  zome_name: string;
  fn_name: string;
  /** In msgpack, as the result is. */
  payload: Uint8Array;
  /** By default the cell's own agent. Any running conductor of the scenario may hold its key. */
  provenance?: AgentPubKey | null;
  cap_secret?: Uint8Array | null;
}

export function callAsAgent(needs: AppSocketNeeds, appWs: AppWebsocket, call: AgentCall): Promise<Uint8Array> {
  const { connections } = needs;
  return observeCall(connections, appWs, call, async () => {
    return (await connections.request(appWs.client, "call_zome", await signAgentCall(needs, call))) as Uint8Array;
  });
}

/** Asks each running node in turn, until one has the agent's key. */
export async function signAsAgent(nodes: readonly Node[], key: AgentPubKey, data: Uint8Array): Promise<Uint8Array> {
  const agent = hashFromBytes<"agent">(key, "agent");
  for (const node of nodes) {
    const signature = node.isRunning && (await node.control("signAs", agent, data));
    if (signature) return signature;
  }
  throw new Error(`No running conductor has the key of the agent ${agent}, so nothing can be signed in its name.`);
}

export async function signAgentCall(needs: AppSocketNeeds, call: AgentCall): Promise<CallZomeRequestSigned> {
  const { backend, node, credentials } = needs.connections;
  const { cell_id, zome_name, fn_name, payload } = call;
  const request = { cell_id, zome_name, fn_name, [PACKED_PAYLOAD]: payload };
  const [, owner] = cell_id;
  const provenance = call.provenance ?? owner;
  // The real conductor's keystore signs for nobody outside it, so a granted key has to stand in for the cell's agent.
  if (backend.name === "holochain" && Buffer.compare(provenance, owner) === 0) return signCall(needs, request);
  const { bytes, digest } = credentials.unsigned(request, provenance, call.cap_secret ?? null);
  return { bytes, signature: await signAsAgent([node, ...backend.nodes], provenance, digest) };
}
