import type { AgentPubKey, CallZomeRequest, CallZomeRequestSigned } from "@holochain/client";
import { hashFromBytes, pack, PACKED_PAYLOAD } from "../../protocol/index.js";
import type { CallSite } from "../../trace/index.js";
import type { UiAgent } from "../../ui/index.js";
import { ALLOWED_ORIGIN } from "../client/connections.js";
import type { SigningKeys } from "../client/credentials.js";
import type { Conductor } from "../conductors/conductor.js";
import { recordClientCall } from "../tracing/index.js";

export interface AppOwner {
  name: string;
  appId: string;
  agentPubKey: AgentPubKey;
  conductor: Conductor;
}

/** A player as a launcher sees it. In a trace, its pages' calls are tied to `site`. */
export function uiAgentOf({ name, appId, agentPubKey, conductor }: AppOwner, site: CallSite = {}): UiAgent {
  const { backend, connected, node } = conductor;
  const agent = hashFromBytes<"agent">(agentPubKey, "agent");
  let ownKeys: SigningKeys | undefined;

  /** Kept once it is known, since a launcher can sign while its conductor is down. */
  async function agentKeys(): Promise<SigningKeys> {
    return (ownKeys ??= {
      capSecret: null,
      signingKey: agentPubKey,
      keyPair: { privateKey: await node.control("agentSeed", agent) },
    });
  }

  /** The real conductor keeps its keys to itself, so there a page signs as the test does. */
  async function grantedKeys({ cell_id }: CallZomeRequest): Promise<SigningKeys> {
    const credentials = connected.credentials!;
    const authorize = (): Promise<void> => conductor.adminWs().authorizeSigningCredentials(cell_id);
    if (!credentials.of(cell_id)) await credentials.authorizeOnce(cell_id, authorize);
    return credentials.of(cell_id)!;
  }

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
        backend.name === "holochain" || agentKeys(),
      ]);
      const socket = await node.connect(port, ALLOWED_ORIGIN);
      socket.send(pack({ type: "authenticate", data: pack({ token }) }));
      return socket;
    },
    async sign({ provenance, payload, ...call }): Promise<CallZomeRequestSigned> {
      if (provenance && Buffer.compare(provenance, agentPubKey) !== 0) {
        throw new Error(`Its provenance is not ${name}, and this page signs for no other agent.`);
      }
      const request = { ...call, [PACKED_PAYLOAD]: payload };
      const keys = await (backend.name === "holochain" ? grantedKeys(request) : agentKeys());
      return connected.credentials!.sign(request, keys);
    },
    trace: (call) => backend.log && recordClientCall(backend.log, node.id, call, site),
  };
}
