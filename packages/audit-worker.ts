// The program that `audit` runs in each worker. A set-up module may use earlier APIs without importing any.
import "./legacy/index.js";
import "./audit/workers/worker.js";
