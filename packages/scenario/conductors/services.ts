import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { EventEmitter } from "node:events";
import type { ScenarioOptions } from "../world/options.js";
import { newServerUrl, World } from "../world/world.js";

/** What `runLocalServices` resolves to. */
export interface LocalServices {
  /** Stands in for a process, which Fermata's conductors do not need. It has no `pid`. */
  servicesProcess: ChildProcessWithoutNullStreams;
  /** Conductors that are given this URL find each other. */
  bootstrapServerUrl: URL;
  /** Conductors that are given this URL can reach each other. */
  signalingServerUrl: URL;
}

/** Names a new network for `createConductor`. */
export async function runLocalServices(): Promise<LocalServices> {
  return localServicesAt(newServerUrl());
}

/** Conductors made afterwards find no peers by themselves. Resolves to null, since no process ran. */
export async function stopLocalServices(servicesProcess: ChildProcessWithoutNullStreams): Promise<number | null> {
  servicesProcess.kill();
  return null;
}

export function localServicesAt(signalingServerUrl: URL): LocalServices {
  const bootstrapServerUrl = new URL(signalingServerUrl.href.replace(/^ws/, "http"));
  const handle = new EventEmitter();
  const kill = (): boolean => {
    for (const world of World.all()) world.stoppedServers.add(bootstrapServerUrl.href);
    return handle.emit("close", null);
  };
  return {
    servicesProcess: Object.assign(handle, { kill }) as unknown as ChildProcessWithoutNullStreams,
    bootstrapServerUrl,
    signalingServerUrl,
  };
}

/** A scenario's options that still apply after it has taken over another world. */
const PORTABLE_OPTIONS = ["backend", "timeout", "disableLocalServices", "stuckAfterMs"];

/**
 * The world for a scenario that was given the URL of a suite's own services. That is its own, unless conductors were
 * made with the URL first: then it takes theirs over, if nothing that it was told would be lost.
 */
export function worldForServices(own: World, url: URL, options: ScenarioOptions = {}): World {
  const found = World.all().find((world) => world.url.href === url.href && !world.ending && !world.owner);
  if (!found || found.isDown) return own;
  const hasOwnOptions = Object.entries(options).some(
    ([name, value]) => value !== undefined && !PORTABLE_OPTIONS.includes(name),
  );
  // FERMATA_LATE_RECORDS has put the same rule in both worlds.
  const hasFaults = own.backend.rules.inForce.length > (found.settings.lateRecordsMs > 0 ? 1 : 0);
  const isInUse = own.nodes.length > 0 || hasFaults || own.cues.hasPendingOnes || own.conditions.hasFinalOnes;
  if (hasOwnOptions || isInUse || own.backend.clock.isVirtual || own.backend.name !== found.backend.name) {
    throw new Error(
      "The scenario cannot join the conductors that were made with its signalingServerUrl before it was given that URL. " +
        "Set scenario.signalingServerUrl first, and call createConductor afterwards.",
    );
  }
  void own.close("cleanUp");
  return Object.assign(found, { owner: own.owner, isDisposable: false });
}
