import { readCoordinatorBundle } from "../protocol/index.js";
import { readUserFile, wasmOf } from "../library/index.js";
import type { Worker } from "../backends/index.js";
import { HostConnection } from "./host-connection.js";
import type { RemoteOptions } from "./options.js";
import { bundleScript } from "./script-bundle.js";
import { NO_SCRIPTS, type CodeService } from "./services.js";

/** All the hosts of one scenario. */
export class Cluster {
  readonly #hosts: Map<string, HostConnection>;

  constructor({ hosts, timeoutMs }: RemoteOptions, onLost: (error: Error) => void) {
    this.#hosts = new Map(hosts.map((address) => [address.name, new HostConnection(address, timeoutMs, onLost)]));
  }

  /** Resolves when every host has answered, so that one that fails does so before anything has started. */
  async open(): Promise<void> {
    try {
      await this.#openAll();
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  spawn(hostName: string, readApp: CodeService["readApp"]): Worker {
    const host = this.#hosts.get(hostName)!;
    return host.spawn({
      readApp,
      placeWasm: (hash) => host.place(wasmOf(hash)),
      async placeScript(script) {
        if (!host.runsScripts) throw new Error(NO_SCRIPTS);
        return host.place(await bundleScript(script));
      },
      readCoordinators(path) {
        const bytes = readUserFile(path);
        // Throws unless it is a coordinator bundle, so that a host cannot ask for any file of this machine.
        readCoordinatorBundle(bytes, { name: path });
        return bytes;
      },
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.#hosts.values()].map((host) => host.close()));
  }

  async #openAll(): Promise<void> {
    const hosts = [...this.#hosts.values()];
    const remote = hosts.filter(({ address }) => address.url);
    const facts = await Promise.all(remote.map((host) => host.open()));
    await Promise.all(hosts.filter(({ address }) => !address.url).map((host) => host.open(facts[0]?.clientAddress)));
    // Each host is checked from the one before it, since checking every pair would be slow.
    if (hosts.length > 1) await Promise.all(hosts.map((host, index) => host.checkReachFrom(hosts.at(index - 1)!)));
    for (const host of hosts) host.restIfIdle();
  }
}
