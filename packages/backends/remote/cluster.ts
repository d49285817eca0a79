import { readCoordinatorBundle } from "../../protocol/index.js";
import { readUserFile } from "../library/user-file.js";
import { wasmOf } from "../library/zomes.js";
import type { Worker } from "../processes/local-worker.js";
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
        // A host is given no other kind of file.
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
    const hidden = remote.find((_, index) => isLoopback(facts[index].peerAddress));
    const visible = remote.find((_, index) => !isLoopback(facts[index].peerAddress));
    if (hidden && visible) {
      const fix = hidden.runsScripts ? "Add ?peer=<its address> to its URL." : "Start it with --peer-address.";
      throw new Error(
        `Host ${hidden.address.name} is reached through loopback, where conductors on ${visible.address.name} cannot follow. ${fix}`,
      );
    }
    await Promise.all(hosts.filter(({ address }) => !address.url).map((host) => host.open(facts[0]?.clientAddress)));
  }
}

function isLoopback(address: string): boolean {
  return /^(127\.|::1$|localhost$)/.test(address);
}
