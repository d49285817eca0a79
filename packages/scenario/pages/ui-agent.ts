import type { AgentPubKey } from "@holochain/client";
import { pack } from "../../protocol/index.js";
import type { CallSite } from "../../trace/index.js";
import type { UiAgent } from "../../ui/index.js";
import { ALLOWED_ORIGIN } from "../client/connections.js";
import type { Conductor } from "../conductors/conductor.js";
import { recordClientCall } from "../tracing/index.js";

/** Stands for a call to a conductor that is down, so that a UI gets the client's own error, as it does in a launcher. */
const UNSENDABLE = { bytes: new Uint8Array(), signature: new Uint8Array(64) };

export interface AppOwner {
  name: string;
  appId: string;
  agentPubKey: AgentPubKey;
  conductor: Conductor;
}

/** A player as a launcher sees it. In a trace, its pages' calls are tied to `site`. */
export function uiAgentOf({ name, appId, agentPubKey, conductor }: AppOwner, site: CallSite = {}): UiAgent {
  const { backend, connected, node } = conductor;
  return {
    name,
    appId,
    get isRunning() {
      return connected.isReady;
    },
    async connect() {
      const [port, { token }] = await Promise.all([
        connected.appPort(),
        conductor.adminWs().issueAppAuthenticationToken({ installed_app_id: appId }),
      ]);
      const socket = await node.connect(port, ALLOWED_ORIGIN);
      socket.send(pack({ type: "authenticate", data: pack({ token }) }));
      return socket;
    },
    async sign(call) {
      if (call.provenance && Buffer.compare(call.provenance, agentPubKey) !== 0) {
        throw new Error(`Its provenance is not ${name}, and this page signs for no other agent.`);
      }
      return connected.isReady ? connected.signAgentCall({ ...call, provenance: agentPubKey }) : UNSENDABLE;
    },
    trace: (call) => backend.log && recordClientCall(backend.log, node.id, call, site),
  };
}
