export type { Stage } from "../../conductor/environment.js";
export type { ChurnOptions, Outage } from "./churn.js";
export type { PausedStage } from "./conductor-faults.js";
export type { Fault } from "./fault.js";
export type { Filter } from "./filter.js";
export type { HeldMessage, Hold } from "./hold.js";
export type { ChainItem, OpState, WarrantView } from "./inspection.js";
export type { MessageView, OpView } from "./message-view.js";
