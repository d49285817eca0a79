import type { BackendFactory, BackendName } from "../backends/index.js";
import { holochainBackend } from "../backends/holochain/backend.js";
import { processesBackend } from "../backends/processes/backend.js";
import { remoteBackend } from "../backends/remote/backend.js";
import { simulationBackend } from "../backends/simulation/index.js";

export const BACKEND_FACTORIES: Record<BackendName, BackendFactory> = {
  processes: (options) => (options.remote ? remoteBackend(options, options.remote) : processesBackend(options)),
  simulation: simulationBackend,
  holochain: holochainBackend,
};
