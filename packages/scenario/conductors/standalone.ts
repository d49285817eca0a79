import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { EventEmitter } from "node:events";
import { newServerUrl, World } from "../world/world.js";
import type { ConductorOptions } from "./app-options.js";
import { Conductor } from "./conductor.js";
import type { NetworkConfig } from "./network-config.js";

export interface LocalServices {
  /** Stands in for a process, which Fermata's conductors do not need. It has no `pid`. */
  servicesProcess: ChildProcessWithoutNullStreams;
  bootstrapServerUrl: URL;
  signalingServerUrl: URL;
}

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

/** Names a new network for `createConductor`. */
export async function runLocalServices(): Promise<LocalServices> {
  return localServicesAt(newServerUrl());
}

/** Resolves to null, since no process ran. */
export async function stopLocalServices(servicesProcess: ChildProcessWithoutNullStreams): Promise<number | null> {
  servicesProcess.kill();
  return null;
}

export function localServicesAt(signalingServerUrl: URL): LocalServices {
  const handle = new EventEmitter();
  const kill = (): boolean => handle.emit("close", null);
  return {
    servicesProcess: Object.assign(handle, { kill }) as unknown as ChildProcessWithoutNullStreams,
    bootstrapServerUrl: new URL(signalingServerUrl.href.replace(/^ws/, "http")),
    signalingServerUrl,
  };
}

/** Deletes this process's networks that have shut down. It never touches one that runs, or another process's. */
export async function cleanAllConductors(): Promise<void> {
  const finished = World.all().filter((world) => world.isDisposable && world.nodes.every(({ isDown }) => isDown));
  await Promise.all(finished.map((world) => world.close(false)));
}

/** Tells each conductor of the others' agents. Needed only where they do not find each other by themselves. */
export async function addAllAgentsToAllConductors(conductors: Conductor[]): Promise<void> {
  const running = conductors.filter((conductor) => conductor.isRunning);
  const meetUnaided = ({ world }: Conductor): boolean =>
    world === running[0].world && world.backend.survey !== undefined && world.settings.backendOptions.discovery;
  if (running.every(meetUnaided)) return;
  const infos = await Promise.all(running.map((conductor) => conductor.adminWs().agentInfo({ dna_hashes: null })));
  await Promise.all(
    running.map((conductor, index) =>
      conductor.adminWs().addAgentInfo({ agent_infos: infos.filter((_, other) => other !== index).flat() }),
    ),
  );
}
