import type { BackendFactory, BackendName } from "../backends/index.js";
import { processesBackend } from "../backends/processes/backend.js";

export const BACKEND_FACTORIES: Partial<Record<BackendName, BackendFactory>> = {
  processes: processesBackend,
};
