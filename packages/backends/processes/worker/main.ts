import { Channel } from "../channel.js";
import { removeAbandonedFolders } from "../folders.js";
import type { HubService, WorkerService } from "../services.js";
import { tuneV8ForConductors } from "../v8-tuning.js";
import { hasLoadedWasm } from "./hub-library.js";
import { workerService } from "./service.js";

const [folderPrefix] = process.argv.slice(2);

const hub = new Channel<HubService>(process.stdin, process.stdout);
const service = workerService(hub);

/** Resolves once a conductor with a bundle has run from its start to its stop, and so most of this program has. */
export const warmedUp = new Promise<void>((resolve) => {
  hub.service = {
    ...service,
    start(launch) {
      tuneV8ForConductors(launch.conductorCount);
      return service.start(launch);
    },
    async stop() {
      // Bytecode is kept for later workers only under the flags that they start with.
      tuneV8ForConductors(0);
      await service.stop();
      if (hasLoadedWasm()) resolve();
    },
  } satisfies WorkerService;
});

// Standard output carries the channel, so whatever a zome prints goes to standard error.
Object.defineProperty(process, "stdout", { get: () => process.stderr });
globalThis.console = new console.Console(process.stderr);
process.stderr.on("error", () => {});

// The test's process lives on, and so must the files of its other conductors.
process.stdin.once("error", (error) => {
  console.error(error.stack);
  process.exit(1);
});

// The pipe ends however the test's process does, even by SIGKILL.
process.stdin.once("end", () => {
  try {
    if (folderPrefix) removeAbandonedFolders(folderPrefix);
  } finally {
    process.exit(0);
  }
});
