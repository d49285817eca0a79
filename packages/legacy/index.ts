import "./happs/public.js";

export * from "./names.js";
export type { PlayerConfig as ConfigSeed } from "./config.js";
export type { Player } from "./player.js";
