import { newServerUrl, startConductor } from "../../scenario/index.js";
import type { Conductor, ConductorOptions, NetworkConfig } from "../../scenario/index.js";
import { checkedHandler } from "./happ-conductor.js";
import type { HappSignalHandler } from "./types.js";

type StandaloneOptions = ConductorOptions & NetworkConfig & { signalHandler?: HappSignalHandler };

const DEFAULT_NETWORK = newServerUrl();

/** A conductor outside any scenario. Those made with the same URL can reach each other. */
export function createConductor(signalingServerUrl: URL, options?: StandaloneOptions): Promise<Conductor>;
/** The form without a URL is that of Tryorama 0.5. All that are made so can reach each other. */
export function createConductor(options?: StandaloneOptions): Promise<Conductor>;
export async function createConductor(first?: URL | StandaloneOptions, second?: StandaloneOptions): Promise<Conductor> {
  const hasUrl = typeof first === "string" || "href" in Object(first);
  const options = second ?? (hasUrl ? undefined : (first as StandaloneOptions)) ?? {};
  const signalHandler = checkedHandler(options.signalHandler);
  const conductor = await startConductor(hasUrl ? new URL(first as URL) : DEFAULT_NETWORK, options);
  await conductor.connectAppInterface(signalHandler);
  return conductor;
}
