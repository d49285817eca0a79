import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Channel, removeFolder, type PeerAddress, workerService } from "../../backends/index.js";
import { digestOf } from "../digest.js";
import type { HostedHubService, HostedWorkerService } from "../services.js";
import { CarriedPorts } from "./carried-ports.js";
import { hostLibrary } from "./library.js";

export interface WorkerSettings {
  /** The scenario's, which holds its code and its conductors' stores. */
  folder: string;
  peerAddress: PeerAddress;
  /** With true, it runs no JavaScript of the client's. */
  isConfined: boolean;
  maxFrameBytes?: number;
}

const CONTROL = /^(status|gossipNow|signAs|(inspect|stages|mischief)\.(?!constructor$)[a-z]\w*)$/;
const PEER_URL = /^ws:\/\/([\w.-]+|\[[\da-f:.]+\]):\d+$/i;

/** Runs one conductor until it is killed. Nothing that the client says is taken as a path. */
export function runWorker({ folder, peerAddress, isConfined, maxFrameBytes }: WorkerSettings): void {
  const hub = new Channel<HostedHubService>(process.stdin, process.stdout, maxFrameBytes);
  const ports = new CarriedPorts(hub);
  const service = workerService(hub, {
    peerAddress,
    library: hostLibrary(hub, folder, isConfined),
    apiPorts: (outgoing) => ports.behind(outgoing),
  });
  hub.service = {
    ...service,
    ...ports.service,
    start(launch) {
      for (const [, url] of launch.peerUrls) checkPeerUrl(url);
      const directory = join(folder, `store-${digestOf(launch.config.node)}`);
      mkdirSync(directory, { recursive: true });
      return service.start({ ...launch, directory });
    },
    locate(node, url) {
      if (url !== null) checkPeerUrl(url);
      service.locate(node, url);
    },
    control(name, args) {
      if (!CONTROL.test(name)) throw new Error(`A conductor has no control named ${name}.`);
      return service.control(name, args);
    },
  } satisfies HostedWorkerService;

  process.stdin.once("error", (error) => {
    console.error(error.message);
    process.exit(1);
  });
  // Its parent ends it by a signal, so the end of the pipe means that the parent was killed and cannot clear up.
  process.stdin.once("end", () => {
    try {
      removeFolder(folder);
    } finally {
      process.exit(0);
    }
  });
  // A signal to the whole process group is the parent's to act on.
  for (const signal of ["SIGHUP", "SIGINT"]) process.on(signal, () => {});
}

/** `ws` would also take the path of a Unix socket. */
function checkPeerUrl(url: string): void {
  if (typeof url !== "string" || !PEER_URL.test(url)) throw new Error("A peer's URL must be ws://host:port.");
}
