import type { AgentPubKey, AppWebsocket } from "@holochain/client";
import type { Conductor } from "../conductors/conductor.js";
import type { AgentApp } from "./cells.js";

/** Tryorama's `Player`, which a suite may put together by hand. */
export interface PlainPlayer {
  /** The agent's key. */
  agentPubKey: AgentPubKey;
  /** The conductor that it runs on. */
  conductor: Conductor;
}

/** Tryorama's `PlayerApp`, which a suite may also put together by hand. */
export interface PlainPlayerApp extends PlainPlayer, AgentApp {
  /** The client's socket to the app. */
  appWs: AppWebsocket;
}

/** Who and where a player is. */
export interface PlayerBasics extends PlainPlayer {
  /** Its `label`, or else alice, bob, carol and so on. */
  name: string;
  /** The name of the host that it runs on; "local" without the option `hosts`. */
  host: string;
}
