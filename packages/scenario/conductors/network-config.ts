import type { NodeSettings } from "../../backends/index.js";
import { shown } from "../input/checks.js";

/** Only `targetArcFactor` matters to Fermata's conductor. The rest tune the real one, on the `holochain` backend. */
export interface NetworkConfig {
  /** 0 for a node that holds nothing for others; otherwise 1. */
  targetArcFactor?: number;
  /** How often real Holochain starts a round of gossip. */
  initiateIntervalMs?: number;
  /** The least time that it leaves between two rounds with one peer. */
  minInitiateIntervalMs?: number;
  /** The most that it adds to the interval at random. */
  initiateJitterMs?: number;
  /** How long it lets a round of gossip last. */
  roundTimeoutMs?: number;
  /** The time-out of its transport, in seconds. */
  transportTimeoutS?: number;
}

const NETWORK_SETTINGS = [
  "targetArcFactor",
  "initiateIntervalMs",
  "minInitiateIntervalMs",
  "initiateJitterMs",
  "roundTimeoutMs",
  "transportTimeoutS",
] as const;

/** `arcs` is what the node has unless it is to hold nothing. */
export function withNetworkConfig(
  settings: NodeSettings,
  config: NetworkConfig,
  arcs: NodeSettings["arcs"],
): NodeSettings {
  const { targetArcFactor = 1 } = config;
  if (targetArcFactor !== 0 && targetArcFactor !== 1)
    throw new TypeError(`\`targetArcFactor\` must be 0 or 1, but it is ${shown(targetArcFactor)}.`);
  const given = NETWORK_SETTINGS.filter((name) => config[name] !== undefined);
  const network = Object.fromEntries(given.map((name) => [name, config[name]]));
  return { ...settings, network, arcs: targetArcFactor === 0 ? "empty" : arcs };
}
