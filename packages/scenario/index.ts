export * from "./public.js";
export { signAsAgent, type AgentCall } from "./client/agent-call.js";
export { ALLOWED_ORIGIN } from "./client/connections.js";
export type { SavedCredentials } from "./client/credentials.js";
export type { UntaggedBundleSource } from "./conductors/app-options.js";
export { sourceOf } from "./conductors/bundle-source.js";
export { startConductor } from "./conductors/standalone.js";
export { durationOf, repeat } from "./input/checks.js";
export { playScenario } from "./play.js";
// Within Fermata, a player is one that a scenario made.
export { connectPlayer, installPlayer, playerOf, type Player, type PlayerApp } from "./players/players.js";
export { isSamePoint, type Point } from "./script/moments.js";
export * from "./script/order.js";
export { waitUntil } from "./script/wait-until.js";
export { syncRunning } from "./sync/dht-sync.js";
export { settle } from "./sync/settle.js";
export { traceSettingsOf } from "./tracing/index.js";
export { currentWorld, followEveryScenario } from "./world/current.js";
export { newServerUrl, World } from "./world/world.js";
