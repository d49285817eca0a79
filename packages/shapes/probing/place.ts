import { pack, Packed } from "../../protocol/index.js";
import type { Shape } from "../model/shape.js";

/** Serde's complaint about a whole message, or null if it made none. */
export type Reply = string | null;

/** Nearly every type refuses a float, and says what it expected instead. */
export const FLOAT = 0.25;

/** A key that no struct takes. Put after a field, it draws a complaint only if that field's value was accepted. */
export const END = 0.8125;

export function mentionsEnd(reply: Reply): boolean {
  return reply?.includes(`\`${END}\``) ?? false;
}

/** A position in a message, about which the decoder can be asked by putting values there. */
export class Place {
  constructor(
    /** Sends a whole message that has this value here. */
    readonly send: (value: unknown) => Reply,
    /** Whether a reply shows that the decoder got past this place: it may complain of what surrounds it. */
    readonly isPast: (reply: Reply) => boolean = (reply) => reply === null,
  ) {}

  /** Null if the value is accepted here. */
  complaint(value: unknown): string | null {
    const reply = this.send(value);
    return this.isPast(reply) ? null : (reply ?? "the decoder stopped");
  }

  accepts(value: unknown): boolean {
    return this.complaint(value) === null;
  }

  /** A place within this one. Without `isPast`, `wrap` must make a value that is whole. */
  inside(wrap: (value: unknown) => unknown, isPast = this.isPast): Place {
    return new Place((value) => this.send(wrap(value)), isPast);
  }
}

/** What the learner of one form needs for the parts within it. */
export interface Learner {
  learn(place: Place): Shape;
  /** Undefined if no value is known to be accepted. */
  exampleOf(shape: Shape): unknown;
  /** Learns a type that may contain itself. `key` is all that tells it from other types at first sight. */
  named(key: string, place: Place, learnBody: (place: Place) => Shape): Shape;
}

export type Pair = readonly [key: unknown, value: unknown];

/** A msgpack map that may repeat a key, and have keys of any type. */
export function mapOf(...pairs: Pair[]): Map<unknown, unknown> {
  return new Map(pairs.map(([key, value]) => [new Packed(pack(key)), value]));
}
