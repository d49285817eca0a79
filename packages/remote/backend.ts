import { type Backend, type BackendOptions, processesBackend } from "../backends/index.js";
import { RemoteNode, type Hosting } from "./node.js";
import type { RemoteOptions } from "./options.js";

/** The `processes` backend, with its workers on other machines. Nodes go round the hosts unless they name one. */
export function remoteBackend(options: BackendOptions, remote: RemoteOptions): Backend {
  const { hosts } = remote;
  let fail: (error: Error) => void = () => {};
  let connecting: Promise<void> | undefined;
  let turn = 0;
  const hosting: Hosting = { bundles: new Map(), connect: () => (connecting ??= connect()) };

  async function connect(): Promise<void> {
    // Most runs have no hosts, and do not pay for loading this.
    const { Cluster } = await import("./cluster.js");
    const cluster = new Cluster(remote, (error) => fail(error));
    await cluster.open();
    hosting.cluster = cluster;
  }

  const backend = processesBackend(options, { warm: () => {} }, (id, settings, hub, onFault, host) => {
    const address = hosts.find(({ name }) => name === host) ?? hosts[turn++ % hosts.length];
    return new RemoteNode(id, settings, hub, onFault, address, hosting);
  });
  return {
    ...backend,
    hosts: hosts.map(({ name }) => name),
    run: (body) =>
      new Promise((resolve, reject) => {
        fail = reject;
        backend.run(body).then(resolve, reject);
      }),
    async close(closing) {
      await connecting?.catch(() => {});
      await backend.close(closing).finally(() => hosting.cluster?.close());
    },
  };
}
