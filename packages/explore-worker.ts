// The program that `explore` runs in each worker. A scenario's module may use earlier APIs without importing any.
import "./legacy/index.js";
import "./explore/parallel/worker.js";
