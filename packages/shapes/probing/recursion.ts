import type { Shape } from "../model/shape.js";
import { exampleOf } from "../values/example.js";
import { Place, type Reply } from "./place.js";

interface Ancestor {
  key: string;
  /** Where a type with the same key was met within it. */
  sites: Place[];
  example?: unknown;
  wasExampleMissed?: boolean;
  /** The type within only looks the same, as in `Page<Page<u8>>`. */
  isLookalike?: boolean;
}

/** The named types that are being learned, outermost first. */
export class Ancestors {
  private readonly stack: Ancestor[] = [];

  /** A type that is met within itself is taken to recur, and afterwards has to answer every question as it did. */
  named(key: string, place: Place, learnBody: (place: Place) => Shape): Shape {
    const outer = this.find(key);
    if (outer && !outer.isLookalike) {
      outer.sites.push(place);
      return { kind: "ref", key };
    }
    const self: Ancestor = { key, sites: [] };
    const asked: [value: unknown, reply: Reply][] = [];
    const watched = new Place((value) => {
      const reply = place.send(value);
      asked.push([value, reply]);
      return reply;
    }, place.isPast);

    this.stack.push(self);
    try {
      let shape = learnBody(watched);
      if (self.sites.length === 0) return shape;
      // What follows a recurring field can be asked about only with a value for that field, which is known by now.
      if (self.wasExampleMissed && (self.example = this.exampleOf(shape)) !== undefined) {
        asked.length = self.sites.length = 0;
        shape = learnBody(watched);
      }
      const questions = [...asked];
      const agrees = (site: Place): boolean =>
        questions.every(([value, reply]) => {
          const again = site.send(value);
          return again === reply || (place.isPast(reply) && site.isPast(again));
        });
      if (self.sites.every(agrees)) return { kind: "recursive", key, shape };
      self.isLookalike = true;
      return learnBody(place);
    } finally {
      this.stack.pop();
    }
  }

  exampleOf(whole: Shape): unknown {
    return exampleOf(whole, (shape) => {
      const ancestor = shape.kind === "ref" ? this.find(shape.key) : undefined;
      if (!ancestor || ancestor.isLookalike) return undefined;
      ancestor.wasExampleMissed ||= ancestor.example === undefined;
      return ancestor.example;
    });
  }

  private find(key: string): Ancestor | undefined {
    return this.stack.findLast((ancestor) => ancestor.key === key);
  }
}
