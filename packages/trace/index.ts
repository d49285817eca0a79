export type * from "./events.js";
export { callSite, EventLog, realTimeUs } from "./log.js";
