export type { PageCall, SignedCall, UiAgent } from "./host/agent.js";
export { listenOnLoopbacks, type Listening } from "./host/loopbacks.js";
export { refusalOfStranger } from "./host/strangers.js";
export { UiHost, type UiHostOptions } from "./host/ui-host.js";
export { openUiSource } from "./sources/open.js";
export type { UiSource } from "./sources/source.js";
