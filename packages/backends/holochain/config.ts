import { join } from "node:path";
import type { NodeSettings } from "../backend.js";
import { UnsupportedError } from "../unsupported.js";
import type { Meeting } from "./services.js";

/** Quicker than Tryorama's, since a real agent's arc stays empty until its first round. */
const GOSSIP = { initiateIntervalMs: 1_000, minInitiateIntervalMs: 500, initiateJitterMs: 100, roundTimeoutMs: 5_000 };

/** The content of `conductor-config.yaml`. It names every server, because Holochain's defaults are public ones. */
export function conductorConfig(directory: string, settings: NodeSettings, meeting: Meeting): object {
  const { network = {} } = settings;
  const gossip = Object.entries(GOSSIP).map(([name, quick]) => [name, network[name] ?? quick]);
  const hasSignalServer = meeting.release.line === "0.6";
  return {
    data_root_path: directory,
    keystore: { type: "lair_server_in_proc", lair_root: join(directory, "ks") },
    admin_interfaces: [{ driver: { type: "websocket", port: 0, allowed_origins: "*" } }],
    network: {
      bootstrap_url: meeting.bootstrapUrl,
      relay_url: meeting.relayUrl,
      ...(hasSignalServer && { signal_url: meeting.relayUrl.replace("http", "ws") }),
      request_timeout_s: Math.ceil(settings.requestTimeoutMs / 1000),
      target_arc_factor: network.targetArcFactor ?? (settings.arcs === "empty" ? 0 : 1),
      advanced: {
        coreBootstrap: { backoffMinMs: 500, backoffMaxMs: 5_000 },
        irohTransport: { relayAllowPlainText: true },
        k2Gossip: { initialInitiateIntervalMs: 200, ...Object.fromEntries(gossip) },
      },
    },
  };
}

export function checkSettings({ arcs, publish, gossip }: NodeSettings): void {
  if (typeof arcs === "object") throw new UnsupportedError("holochain", "shard the DHT", "processes");
  if (!publish || !gossip) throw new UnsupportedError("holochain", "turn off publishing or gossip", "processes");
}
