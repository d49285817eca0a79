import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import type { NodeSettings } from "../backend.js";
import type { Meeting } from "./services.js";

/** Quicker than Tryorama's, since a real agent's arc stays empty until its first round. */
const GOSSIP = { initiateIntervalMs: 1_000, minInitiateIntervalMs: 500, initiateJitterMs: 100, roundTimeoutMs: 5_000 };

/** Nobody gossips with a zero-arc node, so what it published before it met an authority would wait for five minutes. */
const REPUBLISHING = {
  min_publish_interval: { secs: 3, nanos: 0 },
  publish_trigger_interval: { secs: 3, nanos: 0 },
  disable_self_validation: false,
};

/** The content of `conductor-config.yaml`. It names every server, because Holochain's defaults are public ones. */
export function conductorConfig(directory: string, settings: NodeSettings, meeting: Meeting): object {
  const { network = {} } = settings;
  const gossip = Object.entries(GOSSIP).map(([name, quick]) => [name, network[name] ?? quick]);
  const hasSignalServer = meeting.release.line === "0.6";
  const targetArcFactor = network.targetArcFactor ?? (settings.arcs === "empty" ? 0 : 1);
  return {
    data_root_path: directory,
    keystore: { type: "lair_server_in_proc", lair_root: join(directory, "ks") },
    admin_interfaces: [{ driver: { type: "websocket", port: 0, allowed_origins: "*" } }],
    ...(targetArcFactor === 0 && { tuning_params: REPUBLISHING }),
    network: {
      bootstrap_url: meeting.bootstrapUrl,
      relay_url: meeting.relayUrl,
      ...(hasSignalServer && { signal_url: meeting.relayUrl.replace("http", "ws") }),
      request_timeout_s: Math.ceil(settings.requestTimeoutMs / 1000),
      target_arc_factor: targetArcFactor,
      advanced: {
        coreBootstrap: { backoffMinMs: 500, backoffMaxMs: 5_000 },
        irohTransport: { relayAllowPlainText: true, connectTimeoutS: network.transportTimeoutS },
        k2Gossip: { initialInitiateIntervalMs: 200, ...Object.fromEntries(gossip) },
      },
    },
  };
}

export function writeConfig(directory: string, config: object): string {
  const path = join(directory, "conductor-config.yaml");
  writeFileSync(path, stringify(config));
  return path;
}
