import { LOCAL_HOST } from "../remote/index.js";
import type { Conductor, Scenario } from "../scenario/index.js";
import type { Placement } from "./player.js";

/** Decides where each of a scenario's players runs. */
export class Placer {
  isShared = false;
  /** If set before the scenario starts, the option `hosts` is dropped. */
  isLocalOnly = false;
  readonly #machines: string[] = [];
  #shared: Promise<Conductor> | undefined;

  place(scenario: Scenario, name: string, machine: string | undefined): Placement {
    const { isShared } = this;
    const host = this.#hostOf(scenario.hosts, machine);
    const conductor = (): Promise<Conductor> =>
      isShared ? (this.#shared ??= scenario.addConductor({}, "shared", host)) : scenario.addConductor({}, name, host);
    return { conductor, isShared, networkSeed: scenario.networkSeed };
  }

  /** A machine that is none of the hosts, such as a TryCP address, is never contacted: it stands for the next host. */
  #hostOf(hosts: readonly string[], machine: string | undefined): string | undefined {
    if (machine === undefined || hosts.length === 0) return undefined;
    if (machine === LOCAL_HOST || hosts.includes(machine)) return machine;
    if (!this.#machines.includes(machine)) this.#machines.push(machine);
    return hosts[this.#machines.indexOf(machine) % hosts.length];
  }
}
