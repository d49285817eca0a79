import { World } from "../world/world.js";
import type { ConductorOptions } from "./app-options.js";
import { Conductor } from "./conductor.js";
import type { NetworkConfig } from "./network-config.js";

/** A conductor outside any scenario. Those made with the same URL can reach each other. */
export async function startConductor(
  signalingServerUrl: URL,
  options: ConductorOptions & NetworkConfig,
): Promise<Conductor> {
  const conductor = await Conductor.create(signalingServerUrl, options);
  conductor.setNetworkConfig(options);
  if (options.startup !== false) await conductor.startUp();
  return conductor;
}

/** Deletes this process's networks that have shut down. It never touches one that runs, or another process's. */
export async function cleanAllConductors(): Promise<void> {
  const finished = World.all().filter((world) => world.isDisposable && world.isDown);
  await Promise.all(finished.map((world) => world.close("cleanAllConductors")));
}

/** Tells each conductor of the others' agents. Needed only where they do not find each other by themselves. */
export async function addAllAgentsToAllConductors(conductors: Conductor[]): Promise<void> {
  const running = conductors.filter((conductor) => conductor.isRunning);
  const [first] = running;
  if (first?.backend.survey) {
    const stranger = running.find(({ world }) => world !== first.world);
    if (stranger) {
      throw new Error(
        `${first.name} and ${stranger.name} are in different scenarios, or were made with different signalling servers, ` +
          "so they cannot reach each other. Make them with the same signalingServerUrl.",
      );
    }
    if (running.every(({ node }) => node.settings.bootstrapServer === first.node.settings.bootstrapServer)) return;
  }
  const infos = await Promise.all(running.map((conductor) => conductor.adminWs().agentInfo({ dna_hashes: null })));
  await Promise.all(
    running.map((conductor, index) =>
      conductor.adminWs().addAgentInfo({ agent_infos: infos.filter((_, other) => other !== index).flat() }),
    ),
  );
}
