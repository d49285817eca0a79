// What the network's page and its server agree on. Both come from the same build, so it needs no version.
import type { Run } from "../../../trace/index.js";

export const PAGE_PATH = "/network";
export const FEED_PATH = "/network/feed";

/** The server-sent events, by their names. Each is whole, and replaces the last of its kind. */
export interface Feed {
  state: NetworkState;
  trace: Run;
}

export interface NetworkState {
  title: string;
  players: PlayerState[];
  faults: FaultStatus;
  /** 0 unless records are made late. */
  lateRecordsMs: number;
  news?: News;
}

export interface PlayerState {
  name: string;
  agent: string;
  uiUrl?: string;
  adminPort: number;
  appPort: number;
  heldRecords: number;
}

export interface FaultStatus {
  latencyMs: number;
  jitterMs: number;
  loss: number;
  partition: string[][];
  /** The players from whom data is being kept. */
  held: string[];
  down: string[];
}

export interface News {
  text: string;
  isError: boolean;
  /** Tells one build from the next, whose text may be the same. */
  build?: number;
}
