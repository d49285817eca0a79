import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { UnsupportedError, type Simulation } from "../../backends/index.js";
import type { ScenarioOptions } from "../../scenario/index.js";
import { clipped } from "../../trace/index.js";
import { firstLineOf } from "../finding/signature.js";
import type { Body } from "../run/run.js";

const SOCKET_CHANNELS = ["net.client.socket", "http.client.request.start", "undici:request:create"];

/** The runs of searched cases that are under way, each with its case's watch. */
const running = new Map<Simulation, ObstacleWatch>();

export function obstacleInOptions({ backend = "simulation", hosts }: ScenarioOptions): string | undefined {
  if (backend !== "simulation") return `It asks for the ${backend} backend.`;
  return hosts?.length ? "It asks for other hosts." : undefined;
}

export function obstacleOfState(error: Error | undefined): string {
  return `It passes once, but fails when it is run again, so it keeps state outside its function: ${quoted(error)}`;
}

export function obstacleOfFailure(error: Error | undefined): string {
  return `It passes as usual, but not in a repeatable simulation: ${quoted(error)}`;
}

/** The watch of the searched case whose body has led to the code that is running. */
export function enclosingWatch(): ObstacleWatch | undefined {
  return [...running].find(([simulation]) => simulation.isCurrent)?.[1];
}

/** Notices what a scenario does outside the simulation, which must not be done again for every run. */
export class ObstacleWatch {
  obstacle: string | undefined;

  around(body: Body): Body {
    return async (scenario) => {
      const simulation = scenario.backend as Simulation;
      const onSocket = (): void => void (simulation.isCurrent && (this.obstacle ??= "It opens a real socket."));
      running.set(simulation, this);
      for (const channel of SOCKET_CHANNELS) subscribe(channel, onSocket);
      scenario.world.onClose(() => {
        running.delete(simulation);
        for (const channel of SOCKET_CHANNELS) unsubscribe(channel, onSocket);
      });
      await body(scenario);
    };
  }

  noteFailure(error: Error | undefined): void {
    if (error instanceof UnsupportedError) this.obstacle ??= firstLineOf(error);
  }
}

function quoted(error: Error | undefined): string {
  return `"${clipped(error ? firstLineOf(error) : "", 160)}"`;
}
