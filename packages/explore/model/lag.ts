/** A stretch of a test in which players do not get the others' data, and then get it op by op. Plain data: replays store it. */
export interface Lag {
  /** The call at which it begins. */
  from: string;
  /** Or only "newcomer", who joins when the test has ended. */
  players: string[];
  /** How many of the `dhtSync`s that follow return at once. The next one brings the data. */
  skips: number;
  /** Whether each commit arrives in full before the next begins to. */
  isInOrder: boolean;
  /** Decides the order of the ops. */
  seed: number;
  /** A player whose reads take their records newest first, which Holochain 0.6 leaves to chance. */
  reversed?: string;
}
