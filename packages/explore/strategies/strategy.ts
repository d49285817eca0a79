import type { Point } from "../../scenario/index.js";
import type { Departure, Deviation, FaultType } from "../model/deviation.js";

/** Virtual time passes only when nothing else can happen, so this long means "until the scenario needs it". */
export const BRIEFLY_MS = 20;

/** How often a sampling strategy that has held one part of a publish holds another. */
export const FOLLOW_UP_RATE = 0.5;

/** Something is about to happen that could be put off or go wrong. */
export interface Opportunity {
  /** The link or workflow: "alice>bob:data", "bob:validation". */
  channel: string;
  /** The broadest first. All are of one type. */
  options: Departure[];
  /** Another opportunity leads to the same as far as any zome can tell. */
  isRedundant?: boolean;
  /** Another part of the same message has just been held. */
  isFollowUp?: boolean;
  /** The test has done nothing for a while, so this is background work, of which there may be any amount. */
  isIdle?: boolean;
}

/** How many chances to deviate a run had, by which strategies set their odds. */
export interface Census {
  points: number;
  postponements: number;
  /** Counted apart from the postponements. */
  idle: number;
  /** One for each signal, remote call, overlapping call and lasting answer of chance. */
  rarities: Deviation[];
  faults: Record<FaultType, number>;
}

/** A departure that is in force. */
export interface Standing {
  readonly channel: string;
  readonly departure: Departure;
  /** How often something has run that could notice it. */
  observations: number;
}

export interface Occasion {
  point: Point;
  /** The departure has only just begun, some way past the point. */
  isNew: boolean;
  /** How much longer it may last. */
  leftMs: number;
}

/** Makes the choices of one run. Search, shrinking and replay are all strategies. */
export interface Strategy {
  /** Undefined keeps to the calm schedule. */
  depart(opportunity: Opportunity): Departure | undefined;
  /** "end", or for how long after the point it is to last if no other point comes first. */
  decide(standing: Standing, occasion: Occasion): "end" | number;
  reached?(point: Point): void;
  ended?(standing: Standing, how: "decided" | "expired"): void;
}

export const CALM: Strategy = { depart: () => undefined, decide: () => "end" };
