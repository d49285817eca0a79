import { holochainBackend, processesBackend, simulationBackend, type Backend } from "../../backends/index.js";
import { remoteBackend } from "../../remote/index.js";
import type { Settings } from "./options.js";

export const BACKEND_FACTORIES: Record<Settings["backend"], (options: Settings["backendOptions"]) => Backend> = {
  processes: (options) => (options.remote ? remoteBackend(options, options.remote) : processesBackend(options)),
  simulation: simulationBackend,
  holochain: holochainBackend,
};
